-- Days are ISO dates in text, since they have no time zone.
DEFINE FIELD OVERWRITE details ON person TYPE {
    salutation: option<string>, informal: bool, title: string, first_name: string, last_name: string,
    birth_date: option<string>, gender: option<string>, language: option<string>, tenant: option<record<tenant>>,
    telephone: string, mobile: string, username: string, email: string, unvalidated_email: string,
    first_day: option<string>, last_day: option<string>, absent_from: option<string>, absent_until: option<string>,
    manager: option<record<person>>, extensions: object
} FLEXIBLE;
DEFINE FIELD OVERWRITE supply ON person TYPE option<{
    key: string, fields: array<string>, units: array<record<unit>>, left: bool, missing: bool, deleted: bool, document: string,
    awaited_manager: option<string>
}>;
DEFINE FIELD OVERWRITE other_sources ON person TYPE option<array<{
    source: record<source>,
    link: {
        key: string, fields: array<string>, units: array<record<unit>>, left: bool, missing: bool, deleted: bool, document: string,
        awaited_manager: option<string>
    }
}>>;
DEFINE FIELD status_override ON person TYPE option<{ active: bool, until: string, reason: string }>;
DEFINE FIELD left_on ON person TYPE option<string>;
DEFINE FIELD recorded_reason ON person TYPE option<string>;
DEFINE FIELD invitation_due ON person TYPE option<bool>;
DEFINE FIELD role_check ON person TYPE option<{
    cause: 'moved' | 'returned', since: string,
    roles: array<{ kind: string, id: record<assignment | business_role> }>,
    switched_off: array<{ kind: string, id: record<assignment | business_role> }>
}>;

DEFINE FIELD OVERWRITE details ON source TYPE {
    name: string, description: string, source_kind: 'file' | 'scim', home: option<record<unit>>, class: int,
    leavers: 'disable' | 'keep', key_column: string, mapping: array<{ column: string, field: string }>,
    date_order: option<string>, status_words: option<array<{ word: string, column: string, meaning: 'active' | 'inactive' }>>,
    sheet: option<string>, match_field: option<string>, rank: option<int>, owned_fields: option<array<string>>,
    overdue_after_hours: option<int>, leaving_columns: option<array<{ column: string, field: string }>>,
    invites_joiners: option<bool>
};

-- Which commits belong to an import, a bulk action or another run of several. The id is the revision.
DEFINE TABLE run_commit SCHEMAFULL;
DEFINE FIELD run ON run_commit TYPE string;
DEFINE FIELD kind ON run_commit TYPE string;
DEFINE INDEX commit_by_run ON run_commit FIELDS run;

-- The latest undo of a run, under that run's id.
DEFINE TABLE undo SCHEMAFULL;
DEFINE FIELD actor ON undo TYPE { kind: string, id: option<int> };
DEFINE FIELD way ON undo TYPE string;
DEFINE FIELD own_run ON undo TYPE string;
DEFINE FIELD state ON undo TYPE 'running' | 'done' | 'interrupted';
DEFINE FIELD commits ON undo TYPE int;
DEFINE FIELD commits_done ON undo TYPE int;
DEFINE FIELD outcome ON undo TYPE object FLEXIBLE;

DEFINE FIELD OVERWRITE `group` ON role TYPE option<{ key: string, deleted: bool, member_groups: option<array<record<role>>> }>;
DEFINE FIELD inherited ON assignment TYPE option<bool>;
