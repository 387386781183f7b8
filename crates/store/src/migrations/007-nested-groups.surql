DEFINE FIELD OVERWRITE `group` ON role TYPE option<{ key: string, deleted: bool, member_groups: option<array<record<role>>> }>;
DEFINE FIELD inherited ON assignment TYPE option<bool>;
