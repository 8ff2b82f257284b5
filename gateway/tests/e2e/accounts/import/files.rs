//! The files that Excel saves read the same as a clean one, and what is ambiguous is refused with its cause.

use std::io::{Cursor, Write};

use encoding_rs::{WINDOWS_1250, WINDOWS_1251};

use super::{import, world_of_the_samples};
use crate::harness::{Engine, Value, World, both_engines, json, pluck};

both_engines!(
    every_spelling_of_the_sample_creates_the_same_accounts,
    cyrillic_is_told_from_latin,
    an_unreadable_file_is_refused_with_its_cause
);

const CLEAN: &str = include_str!("samples/clean.csv");

/// An xlsx file, in which a cell that parses as a number is stored as one.
fn workbook(sheets: &[&[&[&str]]]) -> Vec<u8> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let each = |part: &dyn Fn(usize) -> String| (1..=sheets.len()).map(part).collect::<String>();
    let names = each(&|n| format!(r#"<sheet name="List{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links =
        each(&|n| format!(r#"<Relationship Id="r{n}" Type="{OFFICE}/worksheet" Target="worksheets/sheet{n}.xml"/>"#));
    let mut parts = vec![
        (
            "_rels/.rels".to_owned(),
            format!(
                r#"<Relationships><Relationship Id="r" Type="{OFFICE}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
            ),
        ),
        ("xl/workbook.xml".to_owned(), format!(r#"<workbook xmlns:r="{OFFICE}"><sheets>{names}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{links}</Relationships>")),
    ];
    let cell = |text: &&str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) if text.starts_with('#') => format!(r#"<c t="e"><v>{text}</v></c>"#),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    for (n, rows) in (1..).zip(sheets) {
        let rows: String =
            rows.iter().map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>())).collect();
        parts.push((
            format!("xl/worksheets/sheet{n}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Imports the file, reads back what it made, and frees the names for the next one.
async fn accounts_from(world: &World, file: &[u8]) -> Value {
    let mut accounts = Vec::new();
    for id in pluck(&import(&world.admin, "", file).await.expect(200)["rows"], "id").as_array().unwrap() {
        let path = format!("/v1/users/{}", id.as_str().unwrap());
        let (account, firms) = (world.admin.get(&path).await, world.admin.get(&format!("{path}/firms")).await);
        accounts.push(json!([account["username"], account["email"], account["firstName"], firms.column("profileId")]));
        let spent = id.as_str().unwrap();
        world
            .admin
            .patch(&path, json!({ "username": spent, "email": format!("{spent}@example.com") }))
            .await
            .expect(200);
    }
    json!(accounts)
}

async fn every_spelling_of_the_sample_creates_the_same_accounts(engine: Engine) {
    let world = world_of_the_samples(engine, "").await;
    let expected = json!([
        ["bjn.magacin_čačak", "magacin1@example.com", "Šef", [3, 5]],
        ["bjn.prodaja_niš", "prodaja@example.com", "Služba", [4, null]],
        ["bjn.blagajna_đerdap", "blagajna@example.com", "Noćna", [null, null]],
    ]);
    let sheet: &[&[&str]] = &[
        &["Novi korisnici"],
        &[],
        &["Име", "group id", "Е-пошта", "Корисничко име", "Profil po firmi"],
        &["Šef", "7", "magacin1@example.com", "magacin_čačak", "{“101”: 3, “102”: 5}"],
        &["Služba", "7.0", " prodaja@example.com\u{a0}", "prodaja_niš", "{\"101\": 4}"],
        &["Noćna", "7", "blagajna@example.com", "blagajna_đerdap"],
    ];
    let files: [(&str, Vec<u8>); 11] = [
        ("clean", CLEAN.into()),
        ("mark and sep= line", include_bytes!("samples/excel-bom-sep-line.csv").into()),
        ("UTF-16 with tabs", include_bytes!("samples/excel-utf16-tabs.txt").into()),
        ("Windows-1250", include_bytes!("samples/excel-windows-1250.csv").into()),
        ("title and empty rows", include_bytes!("samples/title-and-empty-rows.csv").into()),
        ("UTF-16 without a mark", CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("old Mac line ends", CLEAN.replace("\r\n", "\n").replace('\n', "\r").into()),
        ("no last line end", CLEAN.trim_end().into()),
        ("decimal ids", CLEAN.replace(",7,", ",7.0,").into()),
        (
            "curly quotes in Windows-1250",
            WINDOWS_1250.encode(&CLEAN.replace("\"\"1", "„1").replace("\"\"", "“")).0.into(),
        ),
        ("xlsx with a sheet of notes", workbook(&[&[&["Uputstvo"]], sheet])),
    ];
    for (name, file) in files {
        assert_eq!(accounts_from(&world, &file).await, expected, "{name}");
    }
}

async fn cyrillic_is_told_from_latin(engine: Engine) {
    let world = world_of_the_samples(engine, "").await;
    let file = |name: &str| format!("Email;Username;GroupId;FirstName\nm@example.com;magacin;7;{name}\n");
    for (encoding, name) in
        [(WINDOWS_1251, "Ђорђе"), (WINDOWS_1251, "Ана"), (WINDOWS_1250, "Đorđe"), (WINDOWS_1250, "Čičić")]
    {
        assert_eq!(accounts_from(&world, &encoding.encode(&file(name)).0).await[0][2], name);
    }
    // One letter alone is `Č` in one code page and `И` in the other.
    let initial = WINDOWS_1250.encode(&file("Č.")).0.into_owned();
    assert!(import(&world.admin, "", &initial).await.invalid(&["file"]).string("/detail").contains("windows-1250"));
    import(&world.admin, "encoding=windows-1251", &initial).await.expect(200);
    assert_eq!(world.admin.get("/v1/users?username=bjn.magacin").await.column("firstName"), ["И."]);
}

async fn an_unreadable_file_is_refused_with_its_cause(engine: Engine) {
    let world = world_of_the_samples(engine, "limits.import_file_bytes = 20000").await;
    let english = world.admin.header("accept-language", "en");
    let (header, row): (&[&str], &[&str]) = (&["Email", "Username", "GroupId"], &["a@example.com", "prvi", "7"]);
    let files: [(Vec<u8>, &str); 10] = [
        (Vec::new(), "no header"),
        ("Email,Name\na@example.com,prvi\n".into(), "lacks: Username, GroupId. It has: Email, Name"),
        ("Email,Username,GroupId,E-pošta\n".into(), "Email appears twice"),
        (
            "Email,Username,GroupId\na@example.com,prvi,7\n\nb@example.com,\"drugi,7\nc@example.com,treći,7\n".into(),
            "opens in line 4",
        ),
        ([CLEAN.as_bytes(), b"d@example.com,\xe8etvrti,7"].concat(), "encoding cannot be told"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0".into(), "neither text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(), "damaged"),
        (workbook(&[&[header, row]])[..200].into(), "damaged"),
        (workbook(&[&[header, row], &[header, row]]), "List1, List2"),
        (workbook(&[&[header, &["#N/A", "prvi", "7"]]]), "line 2"),
    ];
    for (file, cause) in files {
        let detail = import(&english, "", file).await.refused(422, "unreadable_file").string("/detail");
        assert!(detail.contains(cause), "{detail}");
    }
    let packed = workbook(&[&[header, row, &[&" ".repeat(20_000)]]]);
    assert!(packed.len() < 20_000);
    assert!(import(&english, "", packed).await.expect(413).string("/detail").contains("limits.import_file_bytes"));
    assert_eq!(world.admin.get("/v1/users").await["total"], 1);
}

#[tokio::test]
async fn a_file_cannot_cost_more_than_its_size_or_name_a_group_by_accident() {
    let world = world_of_the_samples(Engine::Sqlite, "").await;
    let english = world.admin.header("accept-language", "en");
    let header: &[&[&str]] = &[&["Email", "Username", "GroupId"]];
    for (file, cause) in [
        (format!("Email,Username,GroupId\n{}", "a\n".repeat(123_456)).into_bytes(), "123456"),
        (format!("Email,Username,GroupId\n{}", "a,".repeat(123_456)).into_bytes(), "100000 filled cells"),
        (workbook(&[header; 33]), "more than 32 sheets"),
        ("Email;Username;GroupId\na@example.com;prvi;7,2\n".into(), "decimal number"),
    ] {
        let answer = import(&english, "", file).await.expect(422).text();
        assert!(answer.contains(cause), "{answer}");
    }
}
