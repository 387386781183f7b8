-- Counts that are kept as the history grows, since counting it afresh takes seconds.

-- The changes of a quarter of an hour. Its id is the Unix time of its start.
DEFINE TABLE activity SCHEMAFULL;
DEFINE FIELD entries ON activity TYPE int;
FOR $group IN (
    SELECT time::floor(at, 15m) AS quarter, count() FROM history WHERE action != 'progressed' AND revision != NONE GROUP BY quarter
) {
    CREATE type::record('activity', time::unix($group.quarter)) SET entries = $group.count RETURN NONE;
};

-- The rows add up to the entries that a search can find.
DEFINE TABLE history_size SCHEMAFULL;
DEFINE FIELD entries ON history_size TYPE int;
FOR $group IN (SELECT count() FROM history WHERE action != 'progressed' GROUP ALL) {
    IF $group.count > 0 { CREATE history_size:0 SET entries = $group.count RETURN NONE };
};
