DEFINE FIELD OVERWRITE details ON business_role TYPE {
    name: string, description: string, active: bool, filter: string,
    roles: array<{ role: record<role>, parameters: object }>, trusts_typed_values: option<bool>
} FLEXIBLE;

DEFINE FIELD OVERWRITE details ON client TYPE {
    name: string, tenant: record<tenant>, application: record<application>, confidential: bool, requires_role: bool,
    redirect_uris: array<string>, post_logout_uris: array<string>,
    allows_http: option<bool>, token_minutes: option<int>, sign_in_hours: option<int>
};

DEFINE FIELD used_at ON voucher TYPE option<datetime>;
DEFINE FIELD confirmed_at ON sign_in_session TYPE option<datetime>;
DEFINE FIELD password ON receipt TYPE option<{ person: int, hash: string }>;

-- The IDs of deleted units, each with the last version that the unit had.
DEFINE TABLE retired_unit SCHEMAFULL;
DEFINE FIELD version ON retired_unit TYPE int;

-- Each version of a unit has a history entry, so their number is at least its last version.
FOR $unit IN (SELECT object.id AS key, count() FROM history WHERE subject > 'unit:' AND subject < 'unit;' AND revision != NONE GROUP BY key) {
    IF !record::exists(type::record('unit', $unit.key)) {
        CREATE type::record('retired_unit', $unit.key) SET version = $unit.count RETURN NONE;
    };
};
