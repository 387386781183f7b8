DEFINE FIELD machine_of ON person TYPE option<record<client>>;
DEFINE FIELD passkeys ON person TYPE option<array<string>>;

DEFINE FIELD previous_secret_until ON client TYPE option<string>;
DEFINE FIELD OVERWRITE details ON client TYPE {
    name: string, tenant: record<tenant>, application: record<application>, confidential: bool, requires_role: bool,
    redirect_uris: array<string>, post_logout_uris: array<string>,
    allows_http: option<bool>, token_minutes: option<int>, sign_in_hours: option<int>,
    realm_application: option<record<application>>,
    home_url: option<string>, backchannel_logout_uri: option<string>, claims: option<array<string>>
};
DEFINE FIELD previous_hash ON client_secret TYPE option<string>;

-- Under its SHA-256.
DEFINE TABLE application_password SCHEMAFULL;
DEFINE FIELD person ON application_password TYPE int;
DEFINE FIELD name ON application_password TYPE string;
DEFINE FIELD created_at ON application_password TYPE datetime;
DEFINE INDEX application_password_by_person ON application_password FIELDS person;

-- Under a hash of the person's LMID and the credential's ID. Its content holds a public key.
DEFINE TABLE passkey SCHEMAFULL;
DEFINE FIELD person ON passkey TYPE int;
DEFINE FIELD name ON passkey TYPE string;
DEFINE FIELD content ON passkey TYPE string;
DEFINE FIELD created_at ON passkey TYPE datetime;
DEFINE FIELD seen_at ON passkey TYPE option<datetime>;
DEFINE INDEX passkey_by_person ON passkey FIELDS person;

-- Under the SHA-256 of its ticket. It has a person if it is for a new passkey.
DEFINE TABLE passkey_challenge SCHEMAFULL;
DEFINE FIELD person ON passkey_challenge TYPE option<int>;
DEFINE FIELD content ON passkey_challenge TYPE string;
DEFINE FIELD valid_until ON passkey_challenge TYPE datetime;

DEFINE FIELD logo ON tenant TYPE option<string>;
-- In Base64, under its tenant's id.
DEFINE TABLE logo SCHEMAFULL;
DEFINE FIELD content ON logo TYPE string;

-- A sign-on ends in many ways. The event queues the application's logout for all of them, in the same transaction.
DEFINE FIELD logout ON sign_on TYPE option<{ subject: string, session_ids: array<string> }>;
DEFINE EVENT log_out_of_client ON sign_on WHEN $event = 'DELETE' AND $before.logout != NONE THEN {
    CREATE type::record('job', 'logout ' + record::id($before.id)) CONTENT {
        kind: 'logout', created_at: $before.created_at, due_at: $before.created_at, attempts: 0, failure: '',
        payload: { client: $before.client, person: $before.person, logout: $before.logout, failures: 0 }
    } RETURN NONE;
};
