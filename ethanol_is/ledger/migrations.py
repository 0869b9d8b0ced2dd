"""The ledger's format. Version n is the first n scripts: add one, and never edit a released one."""

# The last column of each table whose rows may be longer than a page.
LONG_TEXTS = (
    ("readings", "injection"),
    ("surveys", "survey"),
    ("sheets", "content"),
    ("batches", "legacy"),
    ("results", "behind"),
)

MIGRATIONS: tuple[str, ...] = (
    """
    -- Every file that might be an export, as the last scan found it.
    CREATE TABLE files (
        path TEXT PRIMARY KEY,
        directory TEXT NOT NULL,
        folder TEXT NOT NULL,       -- that holds the run: the directory, or the parent of its .D
        root TEXT NOT NULL,
        stamp TEXT NOT NULL,        -- empty: read it again
        trace_stamp TEXT NOT NULL,
        present INTEGER NOT NULL,
        problem TEXT
    ) WITHOUT ROWID;
    CREATE INDEX files_by_directory ON files (directory);
    CREATE INDEX files_by_folder ON files (folder);
    CREATE INDEX files_unread ON files (directory) WHERE present AND stamp = '';
    CREATE INDEX files_with_problems ON files (path) WHERE present AND problem IS NOT NULL;

    -- Every injection ever read, with its peaks. Copies of a file share their readings.
    CREATE TABLE readings (
        id TEXT PRIMARY KEY,
        sha256 TEXT NOT NULL,
        size INTEGER NOT NULL,      -- of the bytes that were hashed
        format TEXT NOT NULL,
        place INTEGER NOT NULL,
        first_seen_at TEXT NOT NULL,
        injection TEXT NOT NULL
    );

    -- Where each reading was found. Its header is repeated here, so that planning reads no peaks.
    CREATE TABLE origins (
        path TEXT NOT NULL REFERENCES files,
        reading TEXT NOT NULL REFERENCES readings,
        state TEXT NOT NULL CHECK (state IN ('held', 'overwritten', 'withdrawn')),
        file_time_ns INTEGER NOT NULL,
        format TEXT NOT NULL,
        sample TEXT,
        injected_at TEXT,
        has_time_of_day INTEGER NOT NULL,
        instrument TEXT,
        sequence TEXT,
        PRIMARY KEY (path, reading)
    ) WITHOUT ROWID;

    CREATE TABLE surveys (
        reading TEXT NOT NULL REFERENCES readings,
        signal TEXT NOT NULL,
        stamp TEXT NOT NULL,
        survey TEXT NOT NULL,
        PRIMARY KEY (reading, signal)
    );

    CREATE TABLE sheets (
        path TEXT PRIMARY KEY,
        file_time_ns INTEGER NOT NULL,
        content TEXT NOT NULL
    );

    CREATE TABLE batches (
        id TEXT PRIMARY KEY,
        current INTEGER NOT NULL,
        revision INTEGER NOT NULL,
        values_digest TEXT NOT NULL,
        inputs TEXT NOT NULL,       -- digests of all that the results depend on
        files TEXT NOT NULL,        -- that are ours to replace or remove, under the output folder
        written INTEGER NOT NULL,
        write_problem TEXT,
        summary TEXT NOT NULL,
        legacy TEXT NOT NULL        -- what later batches inherit; valid only with these inputs
    );

    -- Every value ever reported. A change adds a row.
    CREATE TABLE results (
        id INTEGER PRIMARY KEY,
        current INTEGER NOT NULL,
        withdrawn INTEGER NOT NULL, -- the row only records that the result is reported no more
        replaces INTEGER REFERENCES results,
        revision INTEGER NOT NULL,
        reported_at TEXT NOT NULL,
        cause TEXT NOT NULL,
        batch TEXT NOT NULL,
        injected_at TEXT NOT NULL,
        instrument TEXT NOT NULL,
        detector TEXT NOT NULL,
        sample TEXT NOT NULL,
        role TEXT NOT NULL,
        compound TEXT NOT NULL,
        injections INTEGER NOT NULL,
        ethanol_is_mg_l_aa REAL,
        uncertainty_mg_l_aa REAL,
        external_mg_l REAL,
        external_mg_l_aa REAL,
        internal_mg_l_aa REAL,
        certified_mg_l_aa REAL,
        ethanol_is_bias_pct REAL,
        external_bias_pct REAL,
        trueness TEXT NOT NULL,
        repeatability TEXT NOT NULL,
        flags TEXT NOT NULL,
        behind TEXT NOT NULL        -- the single injections
    );
    CREATE INDEX results_by_batch ON results (batch, current);
    """,
)
