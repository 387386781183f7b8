DEFINE TABLE revision SCHEMAFULL;
DEFINE FIELD revision ON revision TYPE int;
DEFINE FIELD next_lmid ON revision TYPE int;
DEFINE FIELD next_id ON revision TYPE int;

DEFINE TABLE tenant SCHEMAFULL;
DEFINE FIELD version ON tenant TYPE int;
DEFINE FIELD details ON tenant TYPE {
    name: string, description: string, self_registration: bool, admits_others: bool, catalogue: option<int>
};

DEFINE TABLE source SCHEMAFULL;
DEFINE FIELD version ON source TYPE int;
DEFINE FIELD application ON source TYPE option<int>;
DEFINE FIELD details ON source TYPE {
    name: string, description: string, source_kind: 'file' | 'scim', home: option<string>, class: int,
    leavers: 'disable' | 'keep', key_column: string, mapping: array<{ column: string, field: string }>,
    date_order: option<string>
};

DEFINE TABLE application SCHEMAFULL;
DEFINE FIELD version ON application TYPE int;
DEFINE FIELD details ON application TYPE {
    name: string, technical_name: string, display_name: string, description: string
};

DEFINE TABLE client SCHEMAFULL;
DEFINE FIELD version ON client TYPE int;
DEFINE FIELD public_id ON client TYPE string READONLY;
DEFINE FIELD has_secret ON client TYPE bool;
DEFINE FIELD details ON client TYPE {
    name: string, tenant: int, application: int, confidential: bool, requires_role: bool,
    redirect_uris: array<string>, post_logout_uris: array<string>
};

DEFINE TABLE role SCHEMAFULL;
DEFINE FIELD version ON role TYPE int;
DEFINE FIELD `group` ON role TYPE option<{ key: string, deleted: bool }>;
DEFINE FIELD details ON role TYPE {
    name: string, technical_name: string, description: string, application: int,
    active: bool, tag: bool, class: int,
    validity_days: option<int>, valid_from: option<datetime>, valid_until: option<datetime>,
    parameters: array<{
        name: string, description: string, value_type: string, entity_type: option<string>,
        format_pattern: string, mandatory: bool, multiple: bool
    }>,
    segregation_filter: string
};

DEFINE TABLE business_role SCHEMAFULL;
DEFINE FIELD version ON business_role TYPE int;
DEFINE FIELD author ON business_role TYPE option<int>;
DEFINE FIELD deleting ON business_role TYPE bool;
DEFINE FIELD progress ON business_role TYPE option<{ done: int, total: int }>;
DEFINE FIELD kept ON business_role TYPE array<{ role: int, parameters: object }> FLEXIBLE;
DEFINE FIELD details ON business_role TYPE {
    name: string, description: string, active: bool, filter: string, roles: array<{ role: int, parameters: object }>
} FLEXIBLE;

DEFINE TABLE catalogue SCHEMAFULL;
DEFINE FIELD version ON catalogue TYPE int;
DEFINE FIELD details ON catalogue TYPE {
    name: string, description: string, catalogue_type: 'standard' | 'customer_specific',
    roles: array<int>, self_service: array<int>, on_request: array<int>
};

DEFINE TABLE unit SCHEMAFULL;
DEFINE FIELD version ON unit TYPE int;
DEFINE FIELD level ON unit TYPE 'corporation' | 'company' | 'unit';
DEFINE FIELD locked ON unit TYPE bool;
DEFINE FIELD created_at ON unit TYPE datetime;
DEFINE FIELD end_recorded ON unit TYPE bool;
DEFINE FIELD imported ON unit TYPE option<{ source: int, key: string }>;
DEFINE FIELD details ON unit TYPE {
    name: string, description: string, manager: option<int>, tenant: option<int>,
    valid_from: option<datetime>, valid_until: option<datetime>
};

DEFINE TABLE person SCHEMAFULL;
DEFINE FIELD version ON person TYPE int;
DEFINE FIELD uuid ON person TYPE string READONLY;
DEFINE FIELD status ON person TYPE 'active' | 'pending_confirmation' | 'disabled';
DEFINE FIELD source ON person TYPE int;
DEFINE FIELD supply ON person TYPE option<{
    key: string, fields: array<string>, units: array<string>, left: bool, missing: bool, deleted: bool, document: string
}>;
DEFINE FIELD business_roles ON person TYPE array<{
    business_role: int, valid_from: option<datetime>, valid_until: option<datetime>,
    granted_by: { kind: string, id: option<int> }
}>;
DEFINE FIELD link ON person TYPE option<{ issuer: string, subject: string }>;
DEFINE FIELD has_password ON person TYPE bool;
DEFINE FIELD has_second_factor ON person TYPE bool;
DEFINE FIELD policy ON person TYPE string;
DEFINE FIELD policy_accepted_at ON person TYPE option<datetime>;
DEFINE FIELD erasure_requested_at ON person TYPE option<datetime>;
DEFINE FIELD created_at ON person TYPE datetime;
DEFINE FIELD details ON person TYPE {
    salutation: option<string>, informal: bool, title: string, first_name: string, last_name: string,
    birth_date: option<string>, gender: option<string>, language: option<string>, tenant: option<int>,
    telephone: string, mobile: string, username: string, email: string, unvalidated_email: string,
    extensions: object
} FLEXIBLE;

DEFINE TABLE role_request SCHEMAFULL;
DEFINE FIELD person ON role_request TYPE int;
DEFINE FIELD role ON role_request TYPE int;
DEFINE FIELD details ON role_request TYPE { reason: string, valid_until: option<datetime> };
DEFINE FIELD state ON role_request TYPE 'open' | 'booked' | 'approved' | 'declined' | 'cancelled';
DEFINE FIELD decided_by ON role_request TYPE option<int>;
DEFINE FIELD answer ON role_request TYPE string;
DEFINE FIELD created_at ON role_request TYPE datetime;

DEFINE TABLE child_of TYPE RELATION IN unit OUT unit ENFORCED SCHEMAFULL;
DEFINE TABLE offers TYPE RELATION IN unit OUT catalogue ENFORCED SCHEMAFULL;
DEFINE TABLE member_of TYPE RELATION IN person OUT unit ENFORCED SCHEMAFULL;

DEFINE TABLE assignment TYPE RELATION IN person OUT role ENFORCED SCHEMAFULL;
DEFINE FIELD version ON assignment TYPE int;
DEFINE FIELD granted_at ON assignment TYPE datetime;
DEFINE FIELD end_recorded ON assignment TYPE bool;
DEFINE FIELD origin ON assignment TYPE { kind: string, id: option<int> };
DEFINE FIELD details ON assignment TYPE {
    enabled: bool, valid_from: option<datetime>, valid_until: option<datetime>, parameters: object
} FLEXIBLE;

-- Ids are [revision, position, nonce], which keeps the entries in order without an index.
DEFINE TABLE history SCHEMAFULL;
DEFINE FIELD at ON history TYPE datetime;
DEFINE FIELD revision ON history TYPE option<int>;
DEFINE FIELD actor ON history TYPE option<{ kind: string, id: option<int> }>;
DEFINE FIELD way ON history TYPE string;
DEFINE FIELD address ON history TYPE option<string>;
DEFINE FIELD action ON history TYPE string;
DEFINE FIELD object ON history TYPE option<{ kind: string, id: string }>;
DEFINE FIELD label ON history TYPE string;
DEFINE FIELD person ON history TYPE option<int>;
DEFINE FIELD role ON history TYPE option<int>;
DEFINE FIELD fields ON history TYPE array<object> FLEXIBLE;
DEFINE FIELD refusal ON history TYPE option<{ operation: string, code: string, reason: string, german_reason: string }>;
DEFINE FIELD subject ON history TYPE option<string>;
DEFINE INDEX history_by_subject ON history FIELDS subject;

DEFINE TABLE credential SCHEMAFULL;
DEFINE FIELD hash ON credential TYPE string;
DEFINE FIELD used_at ON credential TYPE option<datetime>;

DEFINE TABLE second_factor SCHEMAFULL;
DEFINE FIELD key ON second_factor TYPE string;
DEFINE FIELD last_step ON second_factor TYPE int;
DEFINE FIELD recovery_hashes ON second_factor TYPE array<string>;

DEFINE TABLE enrolment SCHEMAFULL;
DEFINE FIELD key ON enrolment TYPE string;
DEFINE FIELD valid_until ON enrolment TYPE datetime;

-- Each text that was ever in force, under its SHA-256.
DEFINE TABLE policy SCHEMAFULL;
DEFINE FIELD text ON policy TYPE string;

-- Sessions, tokens and links are stored under the SHA-256 of their secret.
DEFINE TABLE sign_in_session SCHEMAFULL;
DEFINE FIELD person ON sign_in_session TYPE int;
DEFINE FIELD created_at ON sign_in_session TYPE datetime;
DEFINE FIELD seen_at ON sign_in_session TYPE datetime;
DEFINE FIELD address ON sign_in_session TYPE string;
DEFINE FIELD browser ON sign_in_session TYPE string;
DEFINE FIELD authenticated_at ON sign_in_session TYPE option<datetime>;
DEFINE FIELD methods ON sign_in_session TYPE array<string>;
DEFINE FIELD awaits_code ON sign_in_session TYPE bool;
DEFINE FIELD may_link_until ON sign_in_session TYPE option<datetime>;
DEFINE INDEX session_by_person ON sign_in_session FIELDS person;

DEFINE TABLE bearer_token SCHEMAFULL;
DEFINE FIELD person ON bearer_token TYPE int;
DEFINE FIELD created_at ON bearer_token TYPE datetime;
DEFINE FIELD name ON bearer_token TYPE string;
DEFINE FIELD valid_until ON bearer_token TYPE option<datetime>;
DEFINE INDEX token_by_person ON bearer_token FIELDS person;

DEFINE TABLE source_token SCHEMAFULL;
DEFINE FIELD source ON source_token TYPE int;
DEFINE FIELD created_at ON source_token TYPE datetime;

DEFINE TABLE mailed_link SCHEMAFULL;
DEFINE FIELD person ON mailed_link TYPE int;
DEFINE FIELD purpose ON mailed_link TYPE string;
DEFINE FIELD address ON mailed_link TYPE string;
DEFINE FIELD valid_until ON mailed_link TYPE datetime;
DEFINE INDEX link_by_person ON mailed_link FIELDS person;

-- Under the SHA-256 of the caller and their idempotency key.
DEFINE TABLE receipt SCHEMAFULL;
DEFINE FIELD fingerprint ON receipt TYPE string;
DEFINE FIELD answer ON receipt TYPE string;
DEFINE FIELD created_at ON receipt TYPE datetime;
DEFINE INDEX receipt_by_age ON receipt FIELDS created_at;

DEFINE TABLE setup SCHEMAFULL;
DEFINE FIELD hash ON setup TYPE string;

-- Who may use their password although passwords are switched off.
DEFINE TABLE rescue SCHEMAFULL;
DEFINE FIELD person ON rescue TYPE int;
DEFINE FIELD valid_until ON rescue TYPE datetime;

DEFINE TABLE client_secret SCHEMAFULL;
DEFINE FIELD hash ON client_secret TYPE string;

-- One sign-in of a person to a client. Its code and tokens die with it.
DEFINE TABLE sign_on SCHEMAFULL;
DEFINE FIELD person ON sign_on TYPE int;
DEFINE FIELD client ON sign_on TYPE int;
DEFINE FIELD session_hash ON sign_on TYPE string;
DEFINE FIELD scopes ON sign_on TYPE array<string>;
DEFINE FIELD authenticated_at ON sign_on TYPE option<datetime>;
DEFINE FIELD methods ON sign_on TYPE array<string>;
DEFINE FIELD redirect_uri ON sign_on TYPE string;
DEFINE FIELD challenge ON sign_on TYPE option<string>;
DEFINE FIELD nonce ON sign_on TYPE option<string>;
DEFINE FIELD created_at ON sign_on TYPE datetime;
DEFINE FIELD valid_until ON sign_on TYPE datetime;
DEFINE INDEX sign_on_by_person ON sign_on FIELDS person;
DEFINE INDEX sign_on_by_session ON sign_on FIELDS session_hash;

-- Codes and refresh tokens, under their SHA-256. A used one stays, so that its return is noticed.
DEFINE TABLE voucher SCHEMAFULL;
DEFINE FIELD sign_on ON voucher TYPE string;
DEFINE FIELD is_code ON voucher TYPE bool;
DEFINE FIELD is_used ON voucher TYPE bool;
DEFINE FIELD valid_until ON voucher TYPE datetime;

-- One record, so that two rotations at once cannot both count.
DEFINE TABLE key_ring SCHEMAFULL;
DEFINE FIELD version ON key_ring TYPE int;
DEFINE FIELD signing_keys ON key_ring TYPE array<object> FLEXIBLE;

DEFINE TABLE throttle SCHEMAFULL;
DEFINE FIELD failures ON throttle TYPE int;
DEFINE FIELD until ON throttle TYPE datetime;

DEFINE TABLE outbox SCHEMAFULL;
DEFINE FIELD person ON outbox TYPE int;
DEFINE FIELD address ON outbox TYPE string;
DEFINE FIELD subject ON outbox TYPE string;
DEFINE FIELD about ON outbox TYPE option<int>;
DEFINE FIELD language ON outbox TYPE string;
DEFINE FIELD paragraphs ON outbox TYPE array<string>;
DEFINE FIELD button ON outbox TYPE option<{ label: string, path: string, purpose: option<string> }>;
DEFINE FIELD created_at ON outbox TYPE datetime;
DEFINE FIELD due_at ON outbox TYPE datetime;
DEFINE FIELD attempts ON outbox TYPE int;
DEFINE FIELD failure ON outbox TYPE string;

-- The reports of imports. They name lines and causes, and nobody's data.
DEFINE TABLE import_run SCHEMAFULL;
DEFINE FIELD source ON import_run TYPE int;
DEFINE FIELD file_name ON import_run TYPE string;
DEFINE FIELD actor ON import_run TYPE { kind: string, id: option<int> };
DEFINE FIELD created_at ON import_run TYPE datetime;
DEFINE FIELD seen_at ON import_run TYPE datetime;
DEFINE FIELD state ON import_run TYPE 'running' | 'done' | 'interrupted';
DEFINE FIELD percent ON import_run TYPE int;
DEFINE FIELD counts ON import_run TYPE object FLEXIBLE;
DEFINE FIELD findings ON import_run TYPE object FLEXIBLE;
DEFINE INDEX run_by_source ON import_run FIELDS source;

-- The ends of assignments of which their holders were told.
DEFINE TABLE reminder SCHEMAFULL;
DEFINE FIELD valid_until ON reminder TYPE datetime;

CREATE revision:current SET revision = 0, next_lmid = 1000001, next_id = 1000;
