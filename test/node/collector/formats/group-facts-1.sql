CREATE TABLE emlog_group_facts
(
    `kind` String,
    `subject` String,
    `detail` String,
    `version` UInt64,
    `value` String
)
ENGINE = ReplacingMergeTree(version)
ORDER BY (kind, subject, detail)
SETTINGS index_granularity = 8192, fsync_after_insert = 1, fsync_part_directory = 1;

INSERT INTO emlog_group_facts VALUES
('first','06bdcb5f0403f164','',998227633599000,'"21.1.0"'),
('last','06bdcb5f0403f164','',1001772366401000,'"21.1.0"'),
('link','06bdcb5f0403f164','61304485780a357d',1000000000000000,'"younger"'),
('link','06bdcb5f0403f164','90e7d756ad66db85',1000000000000000,'"younger"'),
('link','61304485780a357d','06bdcb5f0403f164',1000000000000000,'"elder"'),
('link','90e7d756ad66db85','06bdcb5f0403f164',1000000000000000,'"elder"'),
('mapped','90e7d756ad66db85','',1000000000000000,'true'),
('newest','06bdcb5f0403f164','',1000000000000001,'{"appVersion":"21.1.0","began":1772366400000,"app":"a1f95031b7c22f87"}'),
('newest','a1f95031b7c22f87','',1000000000000001,'{"appVersion":"21.1.0","began":1772366400000,"app":"a1f95031b7c22f87"}'),
('position','','',2797820057362000,''),
('release','86b72ddbd8bc4696','',998227633600000,'true'),
('status','06bdcb5f0403f164','',1001798135596446,'{"status":"muted","since":1798135596446,"seenIn":{"appVersion":"21.1.0","began":1772366400000,"app":"a1f95031b7c22f87"},"latest":{"appVersion":"21.1.0","began":1772366400000,"app":"a1f95031b7c22f87"}}');
