//! The request lists that Microsoft and Okta publish for SCIM servers.

use std::collections::HashMap;

use crate::support::*;

fn filled(text: &str, variables: &HashMap<&str, String>) -> String {
    variables.iter().fold(text.to_owned(), |text, (name, value)| text.replace(&format!("{{{{{name}}}}}"), value))
}

async fn send(client: &Persona, request: &Value, variables: &HashMap<&str, String>) -> Answer {
    let path = filled(request["url"].as_str().unwrap(), variables).replace(' ', "%20").replace('"', "%22");
    client
        .send(
            request["method"].as_str().unwrap(),
            &path,
            filled(request["body"].as_str().unwrap_or_default(), variables),
        )
        .await
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_requests_of_entra_are_answered_as_the_standard_says() {
    let file = public_sample("scim/entra-reference.requests.json");
    let client = World::new().await.scim("entra").await;
    let mut variables = HashMap::from(
        ["Protocol}}://{{Server}}{{Port", "Api"]
            .map(|name| (name, if name == "Api" { "scim/v2".to_owned() } else { String::new() })),
    );
    // The list has lost the scripts that kept these ids.
    let kept = HashMap::from([
        (6, "id1"),
        (7, "id2"),
        (18, "groupid"),
        (19, "id3"),
        (20, "id4"),
        (21, "groupid2"),
        (23, "groupid3"),
        (37, "id1"),
        (38, "id2"),
        (43, "1stuserid"),
        (44, "2nduserid"),
        (46, "3rduserid"),
        (47, "4thuserid"),
        (54, "enteruserid"),
        (65, "1stgroupid"),
    ]);
    // Endpoints of Microsoft's own, patches that answer with their result, filters without quotes, and members who do not exist.
    let deviations = HashMap::from([
        (0, 404),
        (4, 404),
        (55, 200),
        (56, 200),
        (62, 400),
        (63, 400),
        (64, 400),
        (66, 400),
        (67, 400),
    ]);
    for (number, request) in serde_json::from_slice::<Vec<Value>>(&file).unwrap().iter().enumerate() {
        let answer = send(&client, request, &variables).await;
        let expected = deviations.get(&number).copied().or(request["expect_status"][0].as_u64()).unwrap_or(200);
        assert_eq!(u64::from(answer.status), expected, "{number} {}: {}", request["name"], answer.body);
        variables.extend(kept.get(&number).map(|name| (*name, answer.body["id"].as_str().unwrap().to_owned())));
    }
    for endpoint in ["/Users", "/Groups"] {
        assert_eq!(client.ask("GET", endpoint, Value::Null).await.ok()["totalResults"], 0);
    }
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_assertions_of_okta_hold() {
    let file = public_sample("scim/okta-scim20-spec-test.requests.json");
    let world = World::new().await;
    let client = world.scim("okta").await;
    let known = json!({"userName": "known", "name": {"givenName": "Kim", "familyName": "Known"}, "emails": [{"value": "known@example.org"}]});
    let known = client.ask("POST", "/Users", known).await.body["id"].take();
    let mut variables: HashMap<&str, String> = [
        ("SCIMBaseURL", "/scim/v2"),
        ("ISVUserid", known.as_str().unwrap()),
        ("InvalidUserEmail", "nobody@example.org"),
        ("UserIdThatDoesNotExist", "010101"),
        ("randomEmail", "new@example.org"),
        ("randomUsername", "new@example.org"),
        ("randomUsernameCaps", "NEW@EXAMPLE.ORG"),
        ("randomGivenName", "Nia"),
        ("randomFamilyName", "New"),
    ]
    .into_iter()
    .map(|(name, value)| (name, value.to_owned()))
    .collect();
    for request in serde_json::from_slice::<Vec<Value>>(&file).unwrap() {
        let sender = if request["name"].as_str().unwrap().contains("401") {
            client.with_header("authorization", "Bearer wrong")
        } else {
            client.clone()
        };
        let answer = send(&sender, &request, &variables).await;
        variables.extend((answer.status == 201).then(|| ("idUserOne", answer.body["id"].as_str().unwrap().to_owned())));
        for assertion in
            request["assertions"].as_array().unwrap().iter().filter(|assertion| assertion["source"] != "response_time")
        {
            let pointer = |property: &str| format!("/{}", property.replace(['.', '['], "/").replace(']', ""));
            let found = assertion["property"].as_str().map_or(json!(answer.status), |property| {
                answer.body.pointer(&pointer(property)).cloned().unwrap_or_default()
            });
            let (text, wanted) = (
                found.as_str().map_or_else(|| found.to_string(), str::to_owned),
                filled(assertion["value"].as_str().unwrap_or_default(), &variables),
            );
            let holds = match assertion["comparison"].as_str().unwrap() {
                "equal" | "equal_number" => text == wanted,
                "has_value" | "contains" => found.as_array().unwrap().contains(&json!(wanted)),
                "is_a_number" => found.is_number(),
                "not_empty" => !["", "null", "[]"].contains(&text.as_str()),
                other => panic!("the comparison {other} is unknown"),
            };
            assert!(holds, "{}: {assertion} of {}", request["name"], answer.body);
        }
    }
}
