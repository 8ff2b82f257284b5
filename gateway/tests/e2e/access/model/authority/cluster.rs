//! Two customers in a real gateway, beside their model. Every name that is a customer's own holds that customer's mark.

use std::collections::BTreeMap;

use jiff::ToSpan;

use super::reference::{Action, Firm, PARENTS, PEOPLE, ROLES, Terms};
use crate::{
    access::{Office, up_to},
    harness::{Api, Engine, Member, Value, json},
};

pub const MARKS: [&str; 2] = ["morava", "drina"];

pub struct Customer {
    pub id: i64,
    pub group: i64,
    pub cga: Api,
    pub cga_id: String,
    pub units: Vec<String>,
    pub roles: Vec<String>,
    /// Everyone has a session in both firms, wherever they work now.
    pub sessions: Vec<Member>,
    pub model: Firm,
    _service: crate::harness::Firm,
}

pub struct Cluster {
    pub office: Office,
    pub customers: Vec<Customer>,
    pub people: Vec<String>,
    pub today: u32,
    /// How often each kind of change and refusal came up.
    pub seen: BTreeMap<&'static str, u32>,
}

fn date(day: u32) -> String {
    (jiff::civil::date(2030, 1, 1) + i64::from(day).days()).to_string()
}

fn capability(action: &Action) -> &'static str {
    match action {
        Action::Read => "orders:read",
        Action::Approve => "orders:approve",
        Action::SeePeople => "admin:users_read",
        Action::Accounts => "admin:accounts_manage",
        Action::Manage => "admin:users_manage",
    }
}

impl Customer {
    async fn new(office: &Office, id: i64, mark: &str) -> Self {
        let world = &office.world;
        let firm = world.firm_with(id, json!({ "routeTable": "office", "name": mark })).await;
        let (account, cga) = world.cga(mark, &[firm.group]).await;
        let (mut units, mut roles) = (Vec::<String>::new(), Vec::new());
        for (key, parent) in PARENTS.iter().enumerate() {
            let parents = Vec::from_iter(parent.map(|parent| units[parent].clone()));
            let unit = json!({ "firmId": id, "kind": "department", "key": key.to_string(), "name": mark, "parentIds": parents });
            units.push(cga.post("/v1/units", unit).await.expect(201).string("/id"));
        }
        for (key, actions) in ROLES {
            let capabilities: Vec<_> = actions.iter().map(capability).collect();
            let role = json!({ "firmId": id, "key": key, "name": mark, "capabilities": capabilities });
            roles.push(cga.post("/v1/roles", role).await.expect(201).string("/id"));
        }
        let profiles: BTreeMap<_, _> = ROLES.iter().map(|role| role.0).enumerate().collect();
        cga.put(&format!("/v1/firms/{id}/profiles"), json!(profiles)).await.expect(200);
        let model = Firm { may_assign: [(0, 0), (0, 1), (0, 2), (0, 3), (1, 2)].into(), ..Firm::default() };
        let (group, cga_id, sessions) = (firm.group, account.id, Vec::new());
        let customer = Self { id, group, cga, cga_id, units, roles, sessions, model, _service: firm };
        for role in 0..ROLES.len() {
            customer.save_role(role).await;
        }
        customer
    }

    /// Makes the gateway's role equal to the model's.
    pub async fn save_role(&self, role: usize) {
        let listed: Vec<_> =
            self.model.may_assign.iter().filter(|pair| pair.0 == role).map(|pair| ROLES[pair.1].0).collect();
        let fields = json!({ "mayAssign": listed, "active": !self.model.inactive.contains(&role) });
        self.cga.patch(&format!("/v1/roles/{}", self.roles[role]), fields).await.expect(200);
    }

    pub fn fields(&self, terms: Terms) -> Value {
        json!({
            "roles": [ROLES[terms.role].0], "scopeUnitId": terms.scope.map(|unit| &self.units[unit]),
            "effectiveDate": terms.first_day.map(date), "expiryDate": terms.last_day.map(date),
            "limit": terms.max.map(|max| up_to(&max.to_string())),
        })
    }
}

impl Cluster {
    pub async fn new(engine: Engine) -> Self {
        let office = Office::open(engine).await;
        let mut customers =
            vec![Customer::new(&office, 201, MARKS[0]).await, Customer::new(&office, 202, MARKS[1]).await];
        let (groups, mut people) = ([customers[0].group, customers[1].group], Vec::new());
        for number in 0..PEOPLE {
            let user = office.world.user(&format!("person{number}"), &groups).await;
            for customer in &mut customers {
                customer.sessions.push(office.world.sign_in(&user, customer.id).await);
            }
            people.push(user.id);
        }
        let mut cluster = Self { office, customers, people, today: 0, seen: BTreeMap::new() };
        for person in 0..PEOPLE {
            cluster.employ(person, person % 2).await;
        }
        cluster.next_day();
        cluster
    }

    /// The person works for this customer alone from now on, under a name and an address of theirs.
    pub async fn employ(&mut self, person: usize, firm: usize) {
        let name = format!("{}{person}", MARKS[firm]);
        let fields = json!({ "groupIds": [self.customers[firm].group], "username": name, "email": format!("{name}@example.com") });
        self.office.world.admin.patch(&format!("/v1/users/{}", self.people[person]), fields).await.expect(200);
        self.customers[1 - firm].model.people.remove(&person);
        self.customers[firm].model.people.insert(person);
    }

    pub fn next_day(&mut self) {
        self.today += 1;
        self.office.travel_to(&format!("{}T12:00:00Z", date(self.today)));
    }
}
