DEFINE FIELD on_hold ON person TYPE option<bool>;
DEFINE FIELD must_change_password ON person TYPE option<bool>;
DEFINE FIELD disabled_at ON person TYPE option<datetime>;
DEFINE FIELD leaving_recorded_at ON person TYPE option<datetime>;
DEFINE FIELD former_names ON person TYPE option<array<string>>;

DEFINE FIELD partner ON unit TYPE option<{ mail_domains: array<string> }>;

DEFINE FIELD OVERWRITE details ON role TYPE {
    name: string, technical_name: string, description: string, application: record<application>,
    active: bool, tag: bool, class: int,
    validity_days: option<int>, valid_from: option<datetime>, valid_until: option<datetime>,
    parameters: array<{
        name: string, description: string, value_type: string, entity_type: option<string>,
        format_pattern: string, mandatory: bool, multiple: bool
    }>,
    segregation_filter: string, requires_reason: option<bool>
};

DEFINE FIELD reason ON history TYPE option<string>;
DEFINE FIELD name ON source_token TYPE option<string>;

-- Under the person's LMID. It is kept apart from the person, so that a sign-in needs no commit.
DEFINE TABLE last_sign_in SCHEMAFULL;
DEFINE FIELD at ON last_sign_in TYPE datetime;

DEFINE TABLE saved_report SCHEMAFULL;
DEFINE FIELD person ON saved_report TYPE int;
DEFINE FIELD due_at ON saved_report TYPE option<datetime>;
DEFINE FIELD content ON saved_report TYPE object FLEXIBLE;

-- convert history
FOR $entry IN (SELECT at, action, person, fields FROM $page WHERE person != NONE AND object.kind != 'assignment') {
    LET $person = type::record('person', $entry.person);
    IF $entry.action IN ['signed_in', 'signed_on'] AND record::exists($person) {
        UPSERT type::record('last_sign_in', $entry.person) SET at = $entry.at RETURN NONE;
    };
    FOR $change IN $entry.fields[WHERE field IN ['status', 'first_name', 'last_name']] {
        IF $change.field = 'status' AND $change.after = 'disabled' {
            UPDATE $person SET disabled_at = $entry.at WHERE status = 'disabled' RETURN NONE;
        };
        IF $change.field != 'status' AND $change.before != NONE {
            UPDATE $person SET former_names = array::complement(
                array::union(former_names ?? [], [$change.before]), [details.first_name, details.last_name]
            ) RETURN NONE;
        };
    };
};
