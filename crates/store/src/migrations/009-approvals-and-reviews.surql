FOR $table IN ['application', 'role', 'business_role'] {
    DEFINE FIELD access_policy ON $table TYPE option<{
        owners: array<record<person>>, risk: option<string>,
        stages: array<{ deciders: string, role: option<record<role>>, people: array<record<person>> }>
    }>;
    DEFINE FIELD policy_author ON $table TYPE option<{ person: record<person>, class: int }>;
};

DEFINE FIELD OVERWRITE details ON catalogue TYPE {
    name: string, description: string, catalogue_type: 'standard' | 'customer_specific',
    roles: array<record<role>>, self_service: array<record<role>>, on_request: array<record<role>>,
    business_roles: option<array<record<business_role>>>
};

DEFINE FIELD OVERWRITE role ON role_request TYPE option<record<role>>;
DEFINE FIELD OVERWRITE details ON role_request TYPE {
    reason: string, valid_until: option<datetime>, parameters: option<object>
} FLEXIBLE;
DEFINE FIELD OVERWRITE state ON role_request TYPE 'open' | 'booked' | 'approved' | 'declined' | 'cancelled' | 'lapsed';
DEFINE FIELD business_role ON role_request TYPE option<record<business_role>>;
DEFINE FIELD requested_by ON role_request TYPE option<record<person>>;
DEFINE FIELD decided_for ON role_request TYPE option<record<person>>;
DEFINE FIELD changed_by ON role_request TYPE option<record<person>>;
DEFINE FIELD version ON role_request TYPE option<int>;
DEFINE FIELD waiting_since ON role_request TYPE option<datetime>;
DEFINE FIELD reminded_at ON role_request TYPE option<datetime>;
DEFINE FIELD approvals ON role_request TYPE option<array<{
    stage: string, by: option<record<person>>, on_behalf_of: option<record<person>>, at: string, comment: string,
    business_role_version: option<int>
}>>;

DEFINE FIELD manager_chosen_by ON unit TYPE option<record<person>>;
DEFINE FIELD manager_chosen_by ON person TYPE option<record<person>>;
DEFINE FIELD reports_passed_on_by ON person TYPE option<record<person>>;
DEFINE FIELD deputy ON person TYPE option<{ person: record<person>, first_day: string, last_day: string }>;
DEFINE FIELD exclusions ON person TYPE option<array<{
    assignment: record<assignment>, role: record<role>, parameters: object, review: record<review>,
    origin: { kind: string, id: record<source | business_role> }
}>> FLEXIBLE;
DEFINE FIELD segregation_exceptions ON person TYPE option<array<{
    assignment: record<assignment>, role: record<role>, until: string, reason: string, approved_by: option<record<person>>
}>>;

DEFINE TABLE review SCHEMAFULL;
DEFINE FIELD details ON review TYPE {
    name: string, people: array<record<person>>, units: array<record<unit>>,
    applications: array<record<application>>, roles: array<record<role>>, risk: option<string>,
    targets: array<record<target>>, reviewed_by: string, reviewers: array<record<person>>,
    ends_on: string, unanswered: 'keep' | 'revoke', repeat_months: option<int>
};
DEFINE FIELD scope_names ON review TYPE array<array<string>>;
DEFINE FIELD state ON review TYPE 'starting' | 'open' | 'held' | 'closing' | 'closed';
DEFINE FIELD started_by ON review TYPE option<record<person>>;
DEFINE FIELD created_at ON review TYPE datetime;
DEFINE FIELD class_limit ON review TYPE option<int>;
DEFINE FIELD top_class ON review TYPE int;
DEFINE FIELD after_move ON review TYPE bool;
DEFINE FIELD next_on ON review TYPE option<string>;
DEFINE FIELD mail_due ON review TYPE option<string>;
DEFINE FIELD ended_at ON review TYPE option<datetime>;
DEFINE FIELD ended_by ON review TYPE option<record<person>>;
DEFINE FIELD is_cancelled ON review TYPE bool;
DEFINE FIELD closed_at ON review TYPE option<datetime>;
DEFINE FIELD tally ON review TYPE option<{ total: int, open: int, kept: int, revoked: int, unconfirmed: int }>;

-- Up to 250 items under [review, number]. They are evidence, which outlives what it names, and so hold no record links.
-- They are one JSON text, which the database need not take apart.
DEFINE TABLE review_sheet SCHEMAFULL;
DEFINE FIELD content ON review_sheet TYPE string;
DEFINE FIELD people_with_text ON review_sheet TYPE array<int>;
DEFINE INDEX sheet_by_person ON review_sheet FIELDS people_with_text.*;

-- One reviewer's part of one sheet, under [review, reviewer, sheet]. The reviewer 0 stands for the review managers.
DEFINE TABLE review_share SCHEMAFULL;
DEFINE FIELD tally ON review_share TYPE { total: int, open: int, kept: int, revoked: int, unconfirmed: int };
DEFINE FIELD waiting_for ON review_share TYPE option<int>;
DEFINE FIELD unconfirmed_in ON review_share TYPE option<int>;
DEFINE INDEX waiting_shares ON review_share FIELDS waiting_for;
DEFINE INDEX unconfirmed_shares ON review_share FIELDS unconfirmed_in;

-- convert unit
FOR $row IN (SELECT id, details.manager AS manager FROM $page WHERE details.manager != NONE) {
    LET $subject = 'unit:' + record::id($row.id);
    LET $namings = SELECT id, actor FROM history WHERE subject = $subject AND fields[WHERE field = 'manager'] != [] ORDER BY id;
    IF array::last($namings).actor = { kind: 'person', id: record::id($row.manager) } {
        UPDATE $row.id SET manager_chosen_by = $row.manager RETURN NONE;
    };
};

-- convert person
FOR $row IN (SELECT id, details.manager AS manager FROM $page WHERE details.manager != NONE) {
    LET $subject = 'person:' + <string> record::id($row.id);
    LET $namings = SELECT id, actor FROM history WHERE subject = $subject AND fields[WHERE field = 'manager'] != [] ORDER BY id;
    IF array::last($namings).actor = { kind: 'person', id: record::id($row.manager) } {
        UPDATE $row.id SET manager_chosen_by = $row.manager RETURN NONE;
    };
};
