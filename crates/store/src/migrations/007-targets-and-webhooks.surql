-- Which keys the secrets are sealed under. The sealing itself follows each start, since it needs the key.
DEFINE TABLE sealing SCHEMAFULL;
DEFINE FIELD key_ids ON sealing TYPE array<string>;
DEFINE FIELD is_done ON sealing TYPE bool;

DEFINE TABLE target SCHEMAFULL;
DEFINE FIELD version ON target TYPE int;
DEFINE FIELD target_state ON target TYPE 'draft' | 'active' | 'paused';
DEFINE FIELD has_secret ON target TYPE bool;
DEFINE FIELD previewed_groups ON target TYPE array<string>;
DEFINE FIELD epoch ON target TYPE int;
DEFINE FIELD details ON target TYPE {
    name: string, kind: 'scim' | 'ldap' | 'active_directory', url: string, application: record<application>, filter: string,
    authority: string, allows_plain: bool, token_url: string, client_id: string, scope: string,
    base: string, bind_name: string, groups_base: string, follows_units: bool,
    disabling: 'move' | 'locked_time' | 'account_lock', disabled_base: string,
    attributes: array<{ attribute: string, template: string, unique: bool, at_creation: bool }>,
    match_attribute: string, group_prefix: string, protected_accounts: array<string>,
    delete_after_days: option<int>, reconcile_hours: option<int>, mends: bool, passes_passwords: bool
};

DEFINE TABLE webhook SCHEMAFULL;
DEFINE FIELD version ON webhook TYPE int;
DEFINE FIELD details ON webhook TYPE {
    name: string, url: string, skipped_events: array<string>, paused: bool, authority: string, allows_plain: bool
};

-- Under the id of a target or a webhook.
DEFINE TABLE connection_secret SCHEMAFULL;
DEFINE FIELD content ON connection_secret TYPE object FLEXIBLE;

-- The id is [target, person]. The person is no record link, since the row outlives an erasure until the target confirms it.
DEFINE TABLE account SCHEMAFULL;
DEFINE FIELD content ON account TYPE object FLEXIBLE;
DEFINE FIELD owner_key ON account TYPE option<string>;
DEFINE FIELD open_at ON account TYPE option<int>;
DEFINE FIELD state ON account TYPE option<string>;
DEFINE FIELD created_at ON account TYPE option<datetime>;
DEFINE FIELD due_at ON account TYPE option<datetime>;
DEFINE INDEX account_by_owner_key ON account FIELDS owner_key;
DEFINE INDEX open_accounts ON account FIELDS open_at;

-- The id is [target, role].
DEFINE TABLE target_group SCHEMAFULL;
DEFINE FIELD content ON target_group TYPE object FLEXIBLE;

-- The next two are under the id of their target.
DEFINE TABLE target_health SCHEMAFULL;
DEFINE FIELD content ON target_health TYPE object FLEXIBLE;

DEFINE TABLE reconciliation SCHEMAFULL;
DEFINE FIELD content ON reconciliation TYPE object FLEXIBLE;

-- The id is [target, position].
DEFINE TABLE finding SCHEMAFULL;
DEFINE FIELD person ON finding TYPE option<int>;
DEFINE FIELD content ON finding TYPE object FLEXIBLE;
DEFINE INDEX finding_by_person ON finding FIELDS person;

-- The id is [target, person].
DEFINE TABLE passed_password SCHEMAFULL;
DEFINE FIELD person ON passed_password TYPE int;
DEFINE FIELD content ON passed_password TYPE object FLEXIBLE;
DEFINE FIELD valid_until ON passed_password TYPE datetime;

-- Without a baseline, the feed is yet to learn what was in force before it existed.
DEFINE TABLE feed SCHEMAFULL;
DEFINE FIELD cursor ON feed TYPE int;
DEFINE FIELD version ON feed TYPE int;
DEFINE FIELD has_baseline ON feed TYPE bool;

-- Under the cursor of its last event.
DEFINE TABLE event_page SCHEMAFULL;
DEFINE FIELD created_at ON event_page TYPE datetime;
DEFINE FIELD events ON event_page TYPE array<object> FLEXIBLE;

-- What the feed last told about a hundred people, under their LMID divided by 100.
DEFINE TABLE announced SCHEMAFULL;
DEFINE FIELD content ON announced TYPE object FLEXIBLE;

DEFINE TABLE webhook_state SCHEMAFULL;
DEFINE FIELD content ON webhook_state TYPE object FLEXIBLE;

IF revision:current.revision > 0 { CREATE feed:head SET cursor = 0, version = 0, has_baseline = false };
