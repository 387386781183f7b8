//! Three processes on a real SurrealDB server, as a user of its database.

use std::net::TcpListener;
use std::process::{Command, Stdio};

use crate::faults::races;
use crate::support::*;

/// As docs/cluster.md has it.
const SET_UP: &str = "
    DEFINE NAMESPACE IF NOT EXISTS rolebook; USE NS rolebook;
    DEFINE DATABASE IF NOT EXISTS rolebook; USE DB rolebook;
    DEFINE USER IF NOT EXISTS rolebook ON DATABASE PASSWORD 'own p@ss' ROLES OWNER;
";

struct Cluster {
    machine: Machine,
    port: u16,
    database: Option<Process>,
    nodes: [Server; 3],
    admins: [Persona; 3],
}

/// It keeps a synced log of its commits, and so outlasts being killed.
async fn start_database(machine: &Machine, port: u16) -> Process {
    let mut command = Command::new(std::env::var("SURREAL").unwrap());
    command.args(["start", "--user", "root", "--pass", "p@ss", "--bind", &format!("127.0.0.1:{port}")]);
    command.arg(format!("mem://{}?aol=sync&sync=every", machine.path("surreal").display()));
    let process = Process(
        command
            .env("SURREAL_ONLINE_VERSION_CHECK", "false")
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    eventually("SurrealDB starts, and has our user", async || {
        let request = client.post(format!("http://127.0.0.1:{port}/sql")).basic_auth("root", Some("p@ss"));
        let Ok(answer) = request.header("accept", "application/json").body(SET_UP).send().await else { return false };
        answer.status().is_success() && !answer.text().await.unwrap().contains("ERR")
    })
    .await;
    process
}

impl Cluster {
    async fn start() -> Self {
        let (machine, port) = (Machine::new(), TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port());
        let settings = format!(
            "database = 'ws://rolebook:own%20p%40ss@127.0.0.1:{port}'
            admin_password = '{PASSWORD}'
            secret_key = 'only for the cluster tests'
            proof_recipients = ['audit@example.org']"
        );
        machine.write("rolebook.toml", &settings);
        let database = Some(start_database(&machine, port).await);
        let node = || {
            let listen = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
            let server =
                machine.start(machine.command(&format!("serve --listen {listen} --public-url http://ims.test")));
            Server { url: format!("http://{listen}"), ..server }
        };
        // At once, so that all find the database empty.
        let nodes = std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(node)).map(|start| start.join().unwrap()));
        let token = machine.token();
        let admins = nodes.each_ref().map(|node| Persona { lmid: 1_000_001, ..node.bearing(&token) });
        Self { machine, port, database, nodes, admins }
    }

    async fn member(&self, name: &str) -> u64 {
        let details = json!({"first_name": name, "last_name": "Test", "username": name});
        let created = self.admins[0].call("users/create", json!({"details": details, "password": PASSWORD})).await;
        created.ok()["lmid"].as_u64().unwrap()
    }

    async fn application(&self) -> Value {
        self.admins[0].create("applications", json!({"name": "ERP", "technical_name": "erp"})).await.ok()["id"].take()
    }

    /// Signed in at the first node, and calling the second.
    async fn roaming(&self, name: &str) -> Persona {
        self.nodes[1].stranger().keeping(&self.nodes[0].stranger().try_sign_in(name, PASSWORD, "").await)
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs the SurrealDB server of scripts/test cluster"]
async fn sessions_rights_codes_keys_and_lock_outs_are_shared() {
    let cluster = Cluster::start().await;
    let (admin, strangers) = (&cluster.admins[0], cluster.nodes.each_ref().map(Server::stranger));
    let (lmid, anna) = (cluster.member("anna").await, cluster.roaming("anna").await);
    admin.grant(lmid, ImsAdminTag).await.ok();
    for _ in 0..5 {
        admin.grant(lmid, ImsUserAdmin).await.ok();
        anna.call("users/search", json!({})).await.ok();
        admin.withdraw(lmid, ImsUserAdmin).await.ok();
        anna.call("users/search", json!({})).await.refused(403, "missing_right");
    }

    let tenant = admin.create("tenants", json!({"name": "Staff", "admits_others": true})).await.ok()["id"].take();
    let details = json!({"name": "ERP", "tenant": tenant, "application": cluster.application().await, "confidential": false, "redirect_uris": [CALLBACK]});
    let public_id = admin.create("clients", details).await.ok()["public_id"].take();
    let [first, second, _] = strangers.clone().map(|caller| Application {
        id: Value::Null,
        public_id: public_id.clone(),
        secret: Value::Null,
        caller,
    });
    let code = second.code(&anna).await;
    let tokens = first.redeem(&code, json!({})).await.ok();
    assert_eq!(second.user_info(&tokens).await.ok()["preferred_username"], "anna");
    assert_eq!(strangers[0].visit("/oauth/keys").await.ok(), strangers[1].visit("/oauth/keys").await.ok());
    second.redeem(&code, json!({})).await.fails_with("invalid_grant");

    for stranger in strangers.iter().cycle().take(10) {
        assert_eq!(stranger.try_sign_in("anna", "not her password", "").await.status, 401);
    }
    strangers[0].try_sign_in("anna", PASSWORD, "").await.refused(429, "too_many_attempts");
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs the SurrealDB server of scripts/test cluster"]
async fn races_between_nodes_have_one_winner() {
    let cluster = Cluster::start().await;
    races::for_one_address(&cluster.admins).await;
    races::for_one_record(&cluster.admins).await;
    races::for_nothing_in_common(&cluster.admins).await;
    let lmid = cluster.member("second").await;
    for role in [ImsAdminTag, SuperAdmin] {
        cluster.admins[0].grant(lmid, role).await.ok();
    }
    races::to_be_the_last([cluster.admins[0].clone(), Persona { lmid, ..cluster.roaming("second").await }]).await;
    cluster.machine.ok("verify");
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs the SurrealDB server of scripts/test cluster"]
async fn a_job_runs_once_although_its_node_dies() {
    let cluster = Cluster::start().await;
    let crowd: String = (0..500).map(|number| format!("member{number},Crowd\n")).collect();
    cluster.machine.write("crowd.csv", &format!("username,last name\n{crowd}"));
    cluster.machine.ok("import crowd.csv");
    let [first, second, _] = &cluster.admins;
    let role = first
        .create("roles", json!({"name": "read", "technical_name": "read", "application": cluster.application().await}))
        .await
        .ok();
    first
        .define(json!({"name": "All", "filter": "EQUAL(lastName='Crowd')", "roles": [{"role": role["role"]["id"]}]}))
        .await
        .ok();
    eventually("it starts", async || first.get("status").await["running_jobs"][0]["percent"] != 0).await;
    cluster.nodes[0].process.signal("KILL");

    eventually("the other node ends it", async || second.get("status").await["running_jobs"] == json!([])).await;
    let history = cluster.machine.export("history");
    let count = |action: &str, label: &str| {
        history.iter().filter(|entry| entry["action"] == action && entry["label"] == label).count()
    };
    assert_eq!([count("created", "read"), count("applied", "All"), count("created", "IMS")], [501, 1, 1]);
    cluster.machine.ok("verify");
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs the SurrealDB server of scripts/test cluster"]
async fn an_outage_gives_503_and_heals_by_itself() {
    let mut cluster = Cluster::start().await;
    let (admins, browser) = (cluster.admins.clone(), cluster.roaming("admin").await);
    let is_down = async || {
        for caller in [&admins[0], &browser] {
            caller.create("tenants", json!({"name": "Lost"})).await.refused(503, "server_failed");
            assert_eq!([caller.visit("/readyz").await.status, caller.visit("/healthz").await.status], [503, 200]);
        }
    };
    let heals = async |name: &str| {
        for caller in &admins {
            eventually("it is ready", async || caller.visit("/readyz").await.status == 200).await;
        }
        admins[0].create("tenants", json!({"name": name})).await.ok();
        each(&browser.call("tenants/search", json!({})).await.ok(), "/details/name")
    };
    cluster.database.as_ref().unwrap().signal("STOP");
    is_down().await;
    cluster.database.as_ref().unwrap().signal("CONT");
    assert_eq!(heals("First").await, ["First"]);

    cluster.database = None;
    is_down().await;
    cluster.machine.fails("verify", "cannot be reached");
    cluster.database = Some(start_database(&cluster.machine, cluster.port).await);
    assert_eq!(heals("Second").await, ["First", "Second"]);

    // A node must not take a restored database for the one that it knows.
    cluster.machine.ok("backup kept.gz");
    cluster.database = None;
    std::fs::remove_dir_all(cluster.machine.path("surreal")).unwrap();
    cluster.database = Some(start_database(&cluster.machine, cluster.port).await);
    cluster.machine.ok("restore kept.gz");
    is_down().await;
    eventually("the log says why", async || cluster.nodes[0].log().contains("restart it")).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs the SurrealDB server of scripts/test cluster"]
async fn a_backup_moves_the_data_to_a_server_and_back() {
    let (cluster, laptop) = (Cluster::start().await, Machine::new());
    let server =
        format!("--database ws://127.0.0.1:{}/company/people --database-user root --database-password", cluster.port);
    laptop.write("staff.csv", STAFF);
    laptop.ok("import staff.csv");
    laptop.ok("backup out.gz");
    laptop.fails(&format!("restore out.gz {server} wrong"), "does not admit us");
    laptop.ok(&format!("restore out.gz {server} p@ss"));
    laptop.fails(&format!("restore out.gz {server} p@ss"), "data here already");
    laptop.ok(&format!("verify {server} p@ss"));
    laptop.ok(&format!("backup back.gz {server} p@ss"));
    laptop.ok("restore back.gz --data back");
    for dataset in ["users", "assignments", "history"] {
        assert_eq!(laptop.export(&format!("{dataset} --data back")), laptop.export(dataset));
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs the SurrealDB server of scripts/test cluster"]
async fn the_nodes_deliver_review_chain_and_mail_once() {
    let (cluster, service) = (Cluster::start().await, ScimService::start().await);
    service.lock().takes_duplicates = true;
    let ([first, second, third], application) = (&cluster.admins, cluster.application().await);
    let details = json!({"name": "clerk", "technical_name": "clerk", "application": application});
    let role: model::records::RoleId =
        serde_json::from_value(first.create("roles", details).await.ok()["role"]["id"].take()).unwrap();
    let details = json!({"name": "Target", "url": service.url, "application": application});
    let target = second.call("targets/create", json!({"details": details, "secret": SCIM_TOKEN})).await.ok();
    third.on("targets/activate", &target["id"]).await.ok();
    let hire = async |admin: &Persona, prefix: &str| {
        let mut lmid = 0;
        for number in 0..5 {
            lmid = admin.create_user(&format!("{prefix}{number}"), &[], json!({})).await.ok()["lmid"].as_u64().unwrap();
            admin.grant(lmid, role).await.ok();
        }
        (lmid, admin.call("history/proof", json!({})).await.ok())
    };
    let hired: [(u64, Value); 3] = tokio::join!(hire(first, "a"), hire(second, "b"), hire(third, "c")).into();
    eventually("everyone arrives", async || service.members("clerk").len() == 15).await;
    assert_eq!(service.names().len(), 15);

    let ends_on = (chrono::Utc::now() + TimeDelta::days(9)).date_naive();
    let details = json!({"name": "Spring", "reviewed_by": "manager", "people": [hired[0].0], "roles": [role], "ends_on": ends_on, "unanswered": "revoke"});
    let review = first.create("reviews", details).await.ok()["id"].take();
    eventually("the review opens", async || second.on("reviews/get", &review).await.ok()["state"] == "open").await;
    second.call("reviews/close", json!({"id": review, "unanswered": 1})).await.ok();
    eventually("the review closes", async || third.on("reviews/get", &review).await.ok()["state"] == "closed").await;
    assert_eq!(service.members("clerk").len(), 14);

    third.on("users/erase", hired[1].0).await.ok();
    for (admin, (_, proof)) in cluster.admins.iter().zip(&hired) {
        assert_eq!(admin.call("history/search", json!({"action": "revoked"})).await.ok()["total"], 1);
        cluster.machine.write("proof.json", proof.as_str().unwrap());
        cluster.machine.ok("verify --proof proof.json");
    }
    let mails = || std::fs::read_dir(cluster.machine.path("rolebook-data/mail")).map_or(0, Iterator::count);
    eventually("the proof is mailed", async || mails() > 0).await;
    assert_eq!(mails(), 1);
}
