//! Debian's Tomcat with its examples, in a folder of its own.

use std::{fs, process::Command};

use tempfile::TempDir;

use crate::{
    harness::*,
    services::{
        manual::{Manual, project_file, replaced},
        programs::{installed, local_url},
    },
};

pub struct Tomcat {
    /// Two servers as Tomcat comes.
    pub stock: [String; 2],
    /// One with Spring Boot's habits.
    pub boot: String,
    _process: Process,
    _base: TempDir,
}

impl Tomcat {
    pub async fn start(recipe: &Manual) -> Self {
        let (home, base) = (installed("/usr/share/tomcat10"), TempDir::new().unwrap());
        let conf = project_file("gateway/tests/e2e/services/tomcat/conf");
        run(Command::new("cp").arg("-R").arg(conf).arg(base.path())).await.succeeded();
        let server_xml = base.path().join("conf/server.xml");
        let servers = fs::read_to_string(&server_xml).unwrap();
        fs::write(server_xml, replaced(&servers, "<!-- the recipe's valve -->", &recipe.blocks("xml")[0])).unwrap();

        let [first, second, boot] = [(); 3].map(|()| free_port());
        let examples = installed("/usr/share/tomcat10-examples/examples");
        let options = format!(
            "-Dport.first={first} -Dport.second={second} -Dport.boot={boot} -Dexamples={} \
             -Duser.language=en -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx256m",
            examples.display()
        );
        let mut command = Command::new(home.join("bin/catalina.sh"));
        command.arg("run").env("CATALINA_BASE", base.path()).env("CATALINA_TMPDIR", base.path());
        let mut process = Process::spawn(command.env("CATALINA_HOME", home).env("CATALINA_OPTS", options));
        process.prints("Server startup in").await;
        Self { stock: [first, second].map(local_url), boot: local_url(boot), _process: process, _base: base }
    }
}
