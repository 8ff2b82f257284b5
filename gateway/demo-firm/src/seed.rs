//! The schema, and the rows that a demo firm starts with.

use sqlx::SqlitePool;

/// Key and name.
pub const LOCATIONS: [(&str, &str); 2] = [("mag-1", "Centralni magacin"), ("mag-2", "Magacin Sever")];
/// Key, name and location.
pub const TEAMS: [(&str, &str, &str); 3] =
    [("a1", "Tim A1", "mag-1"), ("a2", "Tim A2", "mag-1"), ("b1", "Tim B1", "mag-2")];

/// A user in the firm's own database.
pub struct Person {
    pub korid: i64,
    pub username: &'static str,
    pub location: Option<&'static str>,
    pub team: Option<&'static str>,
}

pub const PEOPLE: [Person; 6] = [
    Person { korid: 1, username: "magacioner", location: Some("mag-1"), team: Some("a1") },
    Person { korid: 2, username: "magacioner2", location: Some("mag-1"), team: Some("a1") },
    Person { korid: 3, username: "magacioner3", location: Some("mag-1"), team: Some("a2") },
    Person { korid: 4, username: "magacioner4", location: Some("mag-2"), team: Some("b1") },
    Person { korid: 5, username: "sef", location: Some("mag-1"), team: None },
    Person { korid: 6, username: "menadzer", location: None, team: None },
];

/// Location, owner, status, value in cents, and whether outsiders may see it.
const TASKS: [(&str, Option<i64>, &str, i64, bool); 7] = [
    ("mag-1", Some(1), "open", 125_000, false),
    ("mag-1", Some(1), "started", 48_000, false),
    ("mag-1", Some(2), "open", 310_000, false),
    ("mag-1", Some(3), "done", 9_500, false),
    ("mag-1", None, "open", 742_000, false),
    ("mag-2", Some(4), "started", 66_000, false),
    ("mag-2", None, "open", 21_000, true),
];
const BUILDING_GOODS: [&str; 7] = [
    "Izdati 12 paleta cementa",
    "Pripremiti armaturnu mrežu za utovar",
    "Primiti isporuku crepa",
    "Prebrojati šrafove u zoni C",
    "Utovariti blokove za gradilište",
    "Premestiti izolaciju pod nadstrešnicu",
    "Spakovati povraćaj alata",
];
const GROCERIES: [&str; 7] = [
    "Izdati 40 džakova brašna",
    "Proveriti rokove mlečnih proizvoda",
    "Primiti isporuku ulja",
    "Prebrojati začine u zoni B",
    "Utovariti šećer za maloprodaju",
    "Premestiti voće u hladnjaču",
    "Spakovati povraćaj ambalaže",
];

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS people (korid INTEGER PRIMARY KEY, username TEXT NOT NULL, location TEXT, team TEXT);
    CREATE TABLE IF NOT EXISTS tasks (
        id INTEGER PRIMARY KEY,
        title TEXT NOT NULL,
        location TEXT NOT NULL,
        owner INTEGER REFERENCES people,
        team TEXT,
        status TEXT NOT NULL CHECK (status IN ('open', 'started', 'done')),
        cents INTEGER NOT NULL,
        currency TEXT NOT NULL DEFAULT 'EUR',
        public BOOLEAN NOT NULL
    );";

/// Leaves the rows of an earlier run as they are. Odd firms sell building goods and even ones groceries.
pub(crate) async fn fill(database: &SqlitePool, firm_id: i64) -> sqlx::Result<()> {
    let mut transaction = database.begin().await?;
    sqlx::raw_sql(SCHEMA).execute(&mut *transaction).await?;
    for Person { korid, username, location, team } in PEOPLE {
        let insert = sqlx::query("INSERT OR IGNORE INTO people VALUES ($1, $2, $3, $4)");
        insert.bind(korid).bind(username).bind(location).bind(team).execute(&mut *transaction).await?;
    }
    let titles = if firm_id % 2 == 0 { GROCERIES } else { BUILDING_GOODS };
    for ((id, title), (location, owner, status, cents, public)) in (1..).zip(titles).zip(TASKS) {
        let insert = sqlx::query(
            "INSERT OR IGNORE INTO tasks (id, title, location, owner, team, status, cents, public)
             VALUES ($1, $2, $3, $4, (SELECT team FROM people WHERE korid = $4), $5, $6, $7)",
        );
        let insert = insert.bind(id).bind(title).bind(location).bind(owner).bind(status).bind(cents).bind(public);
        insert.execute(&mut *transaction).await?;
    }
    transaction.commit().await
}
