//! Which capabilities a list of keys and wildcards stands for, in a form that is quick to ask on every request.

#[derive(Clone, Debug)]
pub(crate) enum Reach {
    Everything,
    /// An area and an action, where `None` is any.
    Listed(Vec<(Option<String>, Option<String>)>),
}

impl Reach {
    /// What cannot be read stands for everything, which costs speed and never a wrong answer.
    pub(crate) fn of(patterns: &[String]) -> Self {
        let part = |part: &str| (part != "*").then(|| part.to_owned());
        let split = |pattern: &String| pattern.split_once(':').map(|(area, action)| (part(area), part(action)));
        patterns.iter().map(split).collect::<Option<_>>().map_or(Self::Everything, Self::Listed)
    }

    pub(crate) fn covers(&self, capability: &str) -> bool {
        let Self::Listed(patterns) = self else { return true };
        let fits = |wanted: &Option<String>, part: &str| wanted.as_ref().is_none_or(|wanted| wanted == part);
        !patterns.is_empty()
            && capability.split_once(':').is_none_or(|(area, action)| {
                patterns.iter().any(|wanted| fits(&wanted.0, area) && fits(&wanted.1, action))
            })
    }
}
