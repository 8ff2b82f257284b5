//! Units drawn beneath their parents, as far as one page can hold them.

use askama::Template;
use cba_directory::access::units::UnitGraph;
use cba_web::{
    kit::{Html, SignedInVisit, html},
    say,
};
use uuid::Uuid;

use crate::console::firms::InFirm;

/// The units beneath the first level that a page draws. A unit with several parents is drawn under each.
const BUDGET: usize = 400;
const DEPTH: usize = 8;
/// A branch with more than this starts folded.
const UNFOLDED: usize = 12;

#[derive(Template)]
#[template(path = "tree.html")]
struct Tree {
    nodes: Vec<Node>,
}

struct Node {
    label: Html,
    /// Names the control that folds the branch.
    toggle: String,
    beneath: Html,
    open: bool,
}

struct Drawing<'a> {
    visit: &'a SignedInVisit,
    firm: &'a InFirm,
    graph: &'a UnitGraph,
    budget: usize,
}

pub fn draw(visit: &SignedInVisit, firm: &InFirm, graph: &UnitGraph, ids: Vec<Uuid>) -> Html {
    Drawing { visit, firm, graph, budget: BUDGET }.level(&ids, 1)
}

impl Drawing<'_> {
    fn level(&mut self, ids: &[Uuid], depth: usize) -> Html {
        let Self { visit, firm, graph, .. } = *self;
        let mut nodes = Vec::new();
        for unit in ids.iter().filter_map(|id| graph.get(*id)) {
            let mut children = graph.children(unit.id).to_vec();
            let fits = children.len() <= self.budget && depth < DEPTH;
            let rest = html::link(
                firm.at(format!("/units?parentId={}", unit.id)),
                say!(visit, "units-undrawn", count = children.len()),
            );
            let label = html::several([
                html::link(firm.at(format!("/units/{}", unit.id)), &unit.name),
                html::quiet(visit.term("kind", &unit.kind)),
                super::off_badge(visit, graph.is_stopped(unit.id)),
                (!fits && !children.is_empty()).then_some(rest).into(),
            ]);
            let mut beneath = Html::default();
            if fits {
                self.budget -= children.len();
                children.sort_by_key(|id| graph.get(*id).map(|child| &child.name));
                beneath = self.level(&children, depth + 1);
            }
            let toggle = format!("{}: {}", visit.say("units-beneath"), unit.name);
            nodes.push(Node { label, toggle, beneath, open: children.len() <= UNFOLDED });
        }
        if nodes.is_empty() { Html::default() } else { Html::render(&Tree { nodes }) }
    }
}
