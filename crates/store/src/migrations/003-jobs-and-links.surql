-- One queue for all background work. The id of a job is its kind and its key.
DEFINE TABLE job SCHEMAFULL;
DEFINE FIELD kind ON job TYPE string;
DEFINE FIELD payload ON job TYPE object FLEXIBLE;
DEFINE FIELD person ON job TYPE option<int>;
DEFINE FIELD about ON job TYPE option<int>;
DEFINE FIELD created_at ON job TYPE datetime;
DEFINE FIELD due_at ON job TYPE datetime;
DEFINE FIELD attempts ON job TYPE int;
DEFINE FIELD failure ON job TYPE string;
DEFINE FIELD holder ON job TYPE option<string>;
DEFINE FIELD leased_until ON job TYPE option<datetime>;
DEFINE INDEX job_by_due_time ON job FIELDS kind, due_at;
DEFINE INDEX job_by_person ON job FIELDS person;

FOR $mail IN (SELECT * FROM outbox) {
    LET $kind = IF $mail.button.purpose != NONE { 'link_mail' } ELSE { 'notice_mail' };
    LET $key = record::id($mail.id);
    CREATE type::record('job', $kind + ' ' + $key) CONTENT {
        kind: $kind, person: $mail.person, about: $mail.about, created_at: $mail.created_at, due_at: $mail.due_at,
        attempts: $mail.attempts, failure: $mail.failure,
        payload: {
            id: $key, person: $mail.person, about: $mail.about, address: $mail.address, language: $mail.language,
            subject: $mail.subject, paragraphs: $mail.paragraphs, button: $mail.button
        }
    } RETURN NONE;
};
REMOVE TABLE outbox;

-- Records point at each other by record links instead of bare ids.
DEFINE FIELD OVERWRITE details ON tenant TYPE {
    name: string, description: string, self_registration: bool, admits_others: bool, catalogue: option<record<catalogue>>
};

DEFINE FIELD OVERWRITE application ON source TYPE option<record<application>>;
DEFINE FIELD OVERWRITE details ON source TYPE {
    name: string, description: string, source_kind: 'file' | 'scim', home: option<record<unit>>, class: int,
    leavers: 'disable' | 'keep', key_column: string, mapping: array<{ column: string, field: string }>,
    date_order: option<string>
};

DEFINE FIELD OVERWRITE details ON client TYPE {
    name: string, tenant: record<tenant>, application: record<application>, confidential: bool, requires_role: bool,
    redirect_uris: array<string>, post_logout_uris: array<string>
};

DEFINE FIELD OVERWRITE details ON role TYPE {
    name: string, technical_name: string, description: string, application: record<application>,
    active: bool, tag: bool, class: int,
    validity_days: option<int>, valid_from: option<datetime>, valid_until: option<datetime>,
    parameters: array<{
        name: string, description: string, value_type: string, entity_type: option<string>,
        format_pattern: string, mandatory: bool, multiple: bool
    }>,
    segregation_filter: string
};

DEFINE FIELD OVERWRITE author ON business_role TYPE option<record<person>>;
DEFINE FIELD OVERWRITE kept ON business_role TYPE array<{ role: record<role>, parameters: object }> FLEXIBLE;
DEFINE FIELD OVERWRITE details ON business_role TYPE {
    name: string, description: string, active: bool, filter: string,
    roles: array<{ role: record<role>, parameters: object }>
} FLEXIBLE;

DEFINE FIELD OVERWRITE details ON catalogue TYPE {
    name: string, description: string, catalogue_type: 'standard' | 'customer_specific',
    roles: array<record<role>>, self_service: array<record<role>>, on_request: array<record<role>>
};

DEFINE FIELD OVERWRITE imported ON unit TYPE option<{ source: record<source>, key: string }>;
DEFINE FIELD OVERWRITE details ON unit TYPE {
    name: string, description: string, manager: option<record<person>>, tenant: option<record<tenant>>,
    valid_from: option<datetime>, valid_until: option<datetime>
};

DEFINE FIELD OVERWRITE source ON person TYPE record<source>;
DEFINE FIELD OVERWRITE supply ON person TYPE option<{
    key: string, fields: array<string>, units: array<record<unit>>, left: bool, missing: bool, deleted: bool, document: string
}>;
DEFINE FIELD OVERWRITE business_roles ON person TYPE array<{
    business_role: record<business_role>, valid_from: option<datetime>, valid_until: option<datetime>,
    granted_by: { kind: string, id: option<record<person | source | business_role | role_request>> }
}>;
DEFINE FIELD OVERWRITE details ON person TYPE {
    salutation: option<string>, informal: bool, title: string, first_name: string, last_name: string,
    birth_date: option<string>, gender: option<string>, language: option<string>, tenant: option<record<tenant>>,
    telephone: string, mobile: string, username: string, email: string, unvalidated_email: string,
    extensions: object
} FLEXIBLE;

DEFINE FIELD OVERWRITE person ON role_request TYPE record<person>;
DEFINE FIELD OVERWRITE role ON role_request TYPE record<role>;
DEFINE FIELD OVERWRITE decided_by ON role_request TYPE option<record<person>>;

DEFINE FIELD OVERWRITE origin ON assignment TYPE {
    kind: string, id: option<record<person | source | business_role | role_request>>
};

-- convert tenant
UPDATE $page SET details.catalogue = IF details.catalogue != NONE { type::record('catalogue', details.catalogue) } RETURN NONE;

-- convert source
UPDATE $page SET
    application = IF application != NONE { type::record('application', application) },
    details.home = IF details.home != NONE { type::record('unit', details.home) }
RETURN NONE;

-- convert client
UPDATE $page SET
    details.tenant = type::record('tenant', details.tenant),
    details.application = type::record('application', details.application)
RETURN NONE;

-- convert role
UPDATE $page SET details.application = type::record('application', details.application) RETURN NONE;

-- convert business_role
UPDATE $page SET
    author = IF author != NONE { type::record('person', author) },
    kept = kept.map(|$member| { role: type::record('role', $member.role), parameters: $member.parameters }),
    details.roles = details.roles.map(|$member| { role: type::record('role', $member.role), parameters: $member.parameters })
RETURN NONE;

-- convert catalogue
UPDATE $page SET
    details.roles = details.roles.map(|$id| type::record('role', $id)),
    details.self_service = details.self_service.map(|$id| type::record('role', $id)),
    details.on_request = details.on_request.map(|$id| type::record('role', $id))
RETURN NONE;

-- convert unit
UPDATE $page SET
    imported = IF imported != NONE { { source: type::record('source', imported.source), key: imported.key } },
    details.manager = IF details.manager != NONE { type::record('person', details.manager) },
    details.tenant = IF details.tenant != NONE { type::record('tenant', details.tenant) }
RETURN NONE;

-- convert person
UPDATE $page SET
    source = type::record('source', source),
    supply = IF supply != NONE { object::extend(supply, { units: supply.units.map(|$id| type::record('unit', $id)) }) },
    business_roles = business_roles.map(|$grant| object::extend($grant, {
        business_role: type::record('business_role', $grant.business_role),
        granted_by: IF $grant.granted_by.id = NONE { $grant.granted_by } ELSE {
            { kind: $grant.granted_by.kind, id: type::record($grant.granted_by.kind, $grant.granted_by.id) }
        }
    })),
    details.tenant = IF details.tenant != NONE { type::record('tenant', details.tenant) }
RETURN NONE;

-- convert role_request
UPDATE $page SET
    person = type::record('person', person),
    role = type::record('role', role),
    decided_by = IF decided_by != NONE { type::record('person', decided_by) }
RETURN NONE;

-- convert assignment
LET $tables = { person: 'person', source: 'source', business_role: 'business_role', rule: 'business_role', request: 'role_request' };
UPDATE $page SET origin.id = type::record($tables[origin.kind], origin.id) WHERE origin.id != NONE RETURN NONE;
