//! Several tabs of one browser. Everything else that a [`Browser`] does happens in the current one.

use fantoccini::{
    actions::{InputSource, MOUSE_BUTTON_MIDDLE, MouseActions, PointerAction},
    wd::WindowHandle,
};

use super::Browser;
use crate::harness::*;

pub struct Tab(WindowHandle);

impl Browser {
    /// Opens `url` in a new tab, which becomes the current one.
    pub async fn new_tab(&self, url: &str) -> Tab {
        let tab = Tab(self.client.new_window(true).await.unwrap().handle);
        self.switch_to(&tab).await;
        self.visit(url).await;
        tab
    }

    pub async fn switch_to(&self, tab: &Tab) {
        self.client.switch_to_window(tab.0.clone()).await.unwrap();
    }

    /// Starts loading all of `urls` in the same instant, as a browser does that restores its tabs.
    pub async fn restore(&self, urls: &[String]) -> Vec<Tab> {
        self.new_tab("about:blank").await;
        let mut tabs = Vec::new();
        for _ in urls {
            tabs.push(self.tab_opened_by(self.run("(window.tabs ??= []).push(open())")).await);
        }
        self.run(&format!("{}.forEach((url, index) => tabs[index].location = url)", json!(urls))).await;
        tabs
    }

    /// Opens a link in a tab behind the current one.
    pub async fn middle_click(&self, label: &str) -> Tab {
        let element = self.control(label).await;
        let click = MouseActions::new("mouse".to_owned())
            .then(PointerAction::MoveToElement { element, duration: None, x: 0.0, y: 0.0 })
            .then(PointerAction::Down { button: MOUSE_BUTTON_MIDDLE })
            .then(PointerAction::Up { button: MOUSE_BUTTON_MIDDLE });
        self.tab_opened_by(async { self.client.perform_actions(click).await.unwrap() }).await
    }

    pub async fn tab_opened_by<T>(&self, action: impl Future<Output = T>) -> Tab {
        let before = self.client.windows().await.unwrap();
        action.await;
        let mut opened = None;
        eventually("a tab opens", async || {
            opened = self.client.windows().await.unwrap().into_iter().find(|tab| !before.contains(tab));
            opened.is_some()
        })
        .await;
        Tab(opened.unwrap())
    }
}
