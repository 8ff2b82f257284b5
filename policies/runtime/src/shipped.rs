//! The modules that come with the gateway, built from their folders in `policies/` by `make policies`.

/// The primary policy.
pub static RBAC_WASM: &[u8] = include_bytes!("../../rbac/rbac.wasm");
pub static RULES_WASM: &[u8] = include_bytes!("../../rules/rules.wasm");

pub const RULES: &str = "rules";

#[derive(Clone, Copy)]
pub struct Shipped {
    pub name: &'static str,
    pub wasm: &'static [u8],
    /// The very file that the module exports, so that listing it compiles nothing.
    pub settings_schema: Option<&'static str>,
}

impl Shipped {
    pub fn all() -> [Self; 2] {
        let rules_schema = include_str!("../../rules/settings.schema.json");
        [
            Self { name: "rbac", wasm: RBAC_WASM, settings_schema: None },
            Self { name: RULES, wasm: RULES_WASM, settings_schema: Some(rules_schema) },
        ]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|shipped| shipped.name == name)
    }
}
