CREATE TABLE emlog_records
(
    `id` String CODEC(ZSTD(1)),
    `time` Int64,
    `receivedAt` Int64,
    `skewMs` Nullable(Int64),
    `severity` String,
    `code` String,
    `appName` String,
    `appVersion` String,
    `logger` String,
    `correlationId` String CODEC(ZSTD(1)),
    `instanceId` String,
    `userId` String CODEC(ZSTD(1)),
    `sessionId` String CODEC(ZSTD(1)),
    `fingerprint` String CODEC(ZSTD(1)),
    `repeatOf` String,
    `repeats` UInt32,
    `line` String CODEC(ZSTD(1)),
    `storedAt` UInt64,
    `seniority` UInt64 DEFAULT bitNot(storedAt),
    INDEX correlationIdIndex correlationId TYPE bloom_filter(0.001) GRANULARITY 1,
    INDEX sessionIdIndex sessionId TYPE bloom_filter(0.001) GRANULARITY 1,
    INDEX userIdIndex userId TYPE bloom_filter(0.001) GRANULARITY 1,
    INDEX fingerprintIndex fingerprint TYPE bloom_filter(0.001) GRANULARITY 1,
    INDEX idIndex id TYPE minmax GRANULARITY 1
)
ENGINE = ReplacingMergeTree(seniority)
PARTITION BY intDiv(storedAt, 86400000000)
ORDER BY (time, id)
SETTINGS index_granularity = 8192, fsync_after_insert = 1, fsync_part_directory = 1;

INSERT INTO emlog_records VALUES
('01KJMM3KG00000000000000001',1772366400000,1797820056143,NULL,'info','locpip002','LOC.Pipeline','21.1.0','LOC.Pipeline','4bf92f3577b34da6a3ce929d0e0e4736','bank-1','u-17','','','',0,'{"emLog":"1.0","time":"2026-03-01T12:00:00.000Z","code":"locpip002","message":"Rate locked €","severity":"info","logger":"LOC.Pipeline","team":"LOC","appName":"LOC.Pipeline","appVersion":"21.1.0","correlationId":"4bf92f3577b34da6a3ce929d0e0e4736","instanceId":"bank-1","userId":"u-17","locpip002":{"rate":6.25},"id":"01KJMM3KG00000000000000001"}',1797820057361000,18444946253652190615),
('01KJMM3KG00000000000000002',1772366401000,1797820056143,NULL,'error','locpip001','LOC.Pipeline','21.1.0','LOC.Pipeline','4bf92f3577b34da6a3ce929d0e0e4736','','u-17','9f1c0a4e6b7d2c35','06bdcb5f0403f164','',0,'{"emLog":"1.0","time":"2026-03-01T12:00:01.000Z","code":"locpip001","message":"Loan approval failed","severity":"error","logger":"LOC.Pipeline","team":"LOC","appName":"LOC.Pipeline","appVersion":"21.1.0","correlationId":"4bf92f3577b34da6a3ce929d0e0e4736","userId":"u-17","context":{"sessionId":"9f1c0a4e6b7d2c35"},"exception":{"name":"TypeError","message":"no loan","stack":"TypeError: no loan\\n    at a (https://loans.example/app.js:1:1)"},"id":"01KJMM3KG00000000000000002"}',1797820057361001,18444946253652190614),
('01KJMM3KG00000000000000003',1772366402000,1797820056143,NULL,'warn','puilog003','LOC.Pipeline','21.1.0','LOC.Pipeline','4bf92f3577b34da6a3ce929d0e0e4736','','','','','01KJMM3KG00000000000000002',4,'{"emLog":"1.0","time":"2026-03-01T12:00:02.000Z","code":"puilog003","message":"Error repeated","severity":"warn","logger":"LOC.Pipeline","team":"LOC","appName":"LOC.Pipeline","appVersion":"21.1.0","correlationId":"4bf92f3577b34da6a3ce929d0e0e4736","puilog003":{"count":4,"id":"01KJMM3KG00000000000000002"},"id":"01KJMM3KG00000000000000003"}',1797820057361002,18444946253652190613),
('01MAB6T0JFGS5S6H6F5TK4Y300',1772366403000,1797820056143,NULL,'debug','','LOC.Pipeline','21.1.0','LOC.Pipeline','4bf92f3577b34da6a3ce929d0e0e4736','','','','','',0,'{"emLog":"1.0","time":"2026-03-01T12:00:03.000Z","message":"From a producer that makes no ids","severity":"debug","logger":"LOC.Pipeline","team":"LOC","appName":"LOC.Pipeline","appVersion":"21.1.0","correlationId":"4bf92f3577b34da6a3ce929d0e0e4736"}',1797820057362000,18444946253652189615);

CREATE TABLE emlog_source_maps
(
    `appName` String,
    `appVersion` String,
    `file` String,
    `receivedAt` UInt64,
    `map` String
)
ENGINE = ReplacingMergeTree(receivedAt)
ORDER BY (appName, appVersion, file)
SETTINGS index_granularity = 8192, fsync_after_insert = 1, fsync_part_directory = 1;

INSERT INTO emlog_source_maps VALUES
('LOC.Pipeline','21.1.0','app.js',1797820057627,'{"version":3,"sources":["src/approve.ts"],"mappings":"AAAA"}');

CREATE VIEW emlog_format
(
    `version` UInt8
)
AS SELECT 1 AS version;
