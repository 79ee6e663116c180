local mssp = require "mssp"
local t = require "testing"

local fork = assert(mssp.load(t.fork("fork")))
local NAME = "Robert'); DROP TABLE runs; --"

local function filled(path, agents)
    local store = assert(mssp.open_store(path))
    for _, count in ipairs(agents) do
        assert(mssp.solve(mssp.instance(fork, { agents = count }),
            { store = store, name = NAME, parameters = { k = count }, tags = { "a", path } }))
    end
    return store
end

local function one(store, sql, ...)
    local rows = assert(store:query(sql, ...))
    return rows[1][rows.columns[1]]
end

local store = filled("a.db", { 1, 2 })

t.case("values are bound by position or by name", function()
    t.equal(one(store, "SELECT value FROM results WHERE name = ? AND agents = ?", NAME, 2), 1.5)
    t.equal(one(store, "SELECT tags FROM results WHERE parameters ->> 'k' = :k", { k = 1 }),
        '["a","a.db"]')
    t.equal(store:query("SELECT ? AS a, ? AS b, ? AS c, ? AS d", nil, true, "x\0y", 1 / 0)[1],
        { b = 1, c = "x\0y", d = math.huge })
    t.equal(store:query("SELECT 1 AS a WHERE 0"), { columns = { "a" } })
    t.equal(store:query("SELECT 1 AS a, 2 AS a")[1], { a = 1, ["a:1"] = 2 })
    t.fails("parameter :k", store:query("SELECT :k"))
    t.fails("more values", store:query("SELECT ?", 1, 2))
    t.fails("no such column: vlaue", store:query('SELECT "vlaue" FROM results'))
    t.raises("cannot be a function", store.query, store, "SELECT ?", print)
end)

t.case("only execute writes, and a failed transaction is undone", function()
    t.fails("may only read", store:query("DELETE FROM tags"))
    t.fails("no such table", store:execute("BEGIN; DELETE FROM tags; SELECT * FROM absent; COMMIT"))
    t.fails("no COMMIT", store:execute("BEGIN; DELETE FROM tags"))
    t.fails("more values", store:execute("DELETE FROM tags WHERE tag = ?", "a", "b"))
    t.equal(one(store, "SELECT count(*) FROM tags"), 4)
    assert(store:execute("DELETE FROM tags WHERE tag = ?", "a.db"))
    t.equal(one(store, "SELECT count(*) FROM tags"), 2)
end)

t.case("a stored model can be queried", function()
    t.equal(store:query("SELECT * FROM transitions(?) WHERE state = 0 AND successor = 5", NAME)[1],
        { state = 0, choice = 1, action = "risky", successor = 5, probability = 0.5 })
    t.equal(one(store, "SELECT count(*) FROM transitions(?) WHERE state = 0 OR state > 4", NAME), 4)
    t.equal(one(store, [[SELECT group_concat(v.value) FROM transitions(:m) AS t
        JOIN labels(:m) AS l ON l.state = t.successor JOIN valuations(:m) AS v ON v.state = t.state
        WHERE label = 'goal' AND variable = 'at']], { m = fork:hash():sub(1, 8) }), "0,1,4,5")
    t.equal(one(store, "SELECT count(*) FROM models, transitions(models.hash)"), 8)
    assert(store:execute("CREATE TEMP TABLE copy AS SELECT * FROM transitions(?)", NAME))
    t.fails("no instance is called 'absent'", store:query("SELECT * FROM labels('absent')"))
end)

t.case("the rows of two models stay apart under OR", function()
    local both <close> = filled("both.db", { 1 })
    assert(both:put(mssp.instance(assert(mssp.load(t.city))), { name = "city" }))
    for _, name in ipairs { "transitions", "labels", "valuations" } do
        local function count(condition)
            return one(both, ("SELECT count(*) FROM %s WHERE %s"):format(name, condition),
                { a = NAME, b = "city" })
        end
        local first, second = "model = :a AND state = 0", "model = :b AND state = 0"
        t.equal(count(first .. " OR " .. second), count(first) + count(second))
        t.equal(count(first .. " OR model = :a AND state = 0.0"), count(first))
    end
end)

t.case("an empty file is no existing store, and stays empty", function()
    t.fails("the file is empty", mssp.open_store(t.write("empty.db", ""), { create = false }))
    t.equal(t.read("empty.db"), "")
end)

t.case("instances, models and results come back by name or hash", function()
    local found = assert(store:find(NAME))
    t.equal({ #found, found[2].agents, found[2].results }, { 2, 2, 1 })
    t.fails("fits 2 instances", store:instance(NAME))
    t.equal(store:model(NAME):values(5), fork:values(5))
    t.equal(store:instance(found[2].instance:sub(1, 6):upper()):agents(), 2)
    local result, instance = store:result(one(store, "SELECT run FROM results WHERE agents = 2"))
    t.equal({ result.solver, mssp.evaluate(instance, result.strategy).value }, { "response", 1.5 })
    t.equal(store:result(result.run:sub(1, 6)).run, result.run)
    t.fails("no run", store:result(result.run:sub(1, 5)))
    t.equal(#store:find(instance:hash():sub(1, 5)), 0)
    assert(mssp.solve(instance, { store = store, name = "alias" }).cached)
    t.equal(store:instance("alias"):hash(), instance:hash())
end)

t.case("merging adds what is missing, once", function()
    local other = filled("b.db", { 2, 3 })
    local SIZES = "SELECT (SELECT count(*) FROM runs) || ' ' || (SELECT count(*) FROM tags)"
    for _ = 1, 2 do
        assert(store:merge(other))
        assert(store:merge(store))
        t.equal(one(store, SIZES), "3 5")
    end
    assert(store:verify())
    assert(mssp.solve(mssp.instance(fork, { agents = 3 }), { store = store }).cached)
end)

t.case("a damaged store is neither merged nor written", function()
    local other = filled("c.db", { 4 })
    assert(other:execute("UPDATE runs SET value = 1"))
    local before = t.read("c.db")
    t.fails("c.db: the store is damaged", store:merge(other))
    t.equal(one(store, "SELECT count(*) FROM runs"), 3)
    local result = assert(mssp.solve(mssp.instance(fork, { agents = 4 }), { store = other }))
    t.equal(result.value, 1.125)
    t.contains(result.warnings[1], "checksum")
    assert(t.read("c.db") == before)
end)

t.case("removing is all or nothing, and leaves nothing unused", function()
    local keys = {}
    for i, row in ipairs(assert(store:find())) do
        keys[i] = row.instance
    end
    t.fails("no instance or run 'absent'", store:remove { keys[1], "absent" })
    assert(store:remove { one(store, "SELECT run FROM results WHERE agents = 3") })
    t.equal({ one(store, "SELECT count(*) FROM runs"), #store:find() }, { 2, 3 })
    assert(store:verify())
    assert(store:remove(keys))
    t.equal(one(store, "SELECT (SELECT count(*) FROM chunks) + (SELECT count(*) FROM models)"), 0)
end)

t.finish()
