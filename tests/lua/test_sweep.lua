local mssp = require "mssp"
local t = require "testing"

local function tally_of(experiment, options)
    local tally = assert(mssp.sweep(experiment, options))
    return { tally.solved, tally.cached, tally.limited, tally.failed }, tally
end

local function rows(sql)
    local store <close> = assert(mssp.open_store("mssp.db"))
    return assert(store:query(sql))
end

t.case("a grid over files runs once, and grows by what is new", function()
    local experiment = { name = "files", grid = { model = t.fork("fork"), agents = { 1, 2 } },
        solvers = { "coorhit", { solver = "autohit", steps = 50, seed = { 1, 2 } } },
        tags = { "mine" } }
    t.equal(tally_of(experiment), { 6, 0, 0, 0 })
    t.equal(tally_of(experiment), { 0, 6, 0, 0 })
    experiment.grid.agents[3] = 3
    t.equal(tally_of(experiment), { 3, 6, 0, 0 })
    t.equal(rows([[SELECT jobs.name, jobs.value, tags FROM jobs JOIN results USING (run)
        WHERE jobs.agents = 3 AND jobs.solver = 'coorhit']])[1],
        { name = "fork.tra", value = 1.25, tags = '["files","mine"]' })
    t.write("fork.lab", '0="init" 1="goal"\n1: 0\n5: 1\n')
    t.equal(tally_of(experiment), { 9, 0, 0, 0 })
    t.equal(rows("SELECT count(*) AS jobs, max(value) AS value FROM jobs")[1],
        { jobs = 9, value = 1 })
end)

t.case("a job that raises, exits or is killed is recorded, and redone next time", function()
    local is_broken = true
    local faults = {
        function() error("no such city") end,
        function() os.exit(3) end,
        function() os.execute("kill -9 $PPID") end,
    }
    local experiment = { name = "faulty", grid = { length = { 1, 2, 3, 4, 5 } },
        instance = function(point)
            if is_broken and faults[point.length] then
                faults[point.length]()
            end
            return mssp.instance(mssp.generate.city { length = point.length + 1 })
        end }
    t.equal(tally_of(experiment, { workers = 2 }), { 2, 0, 0, 3 })
    local failed = rows("SELECT message FROM jobs WHERE status = 'failed' ORDER BY parameters")
    for i, words in ipairs { "no such city", "exited with status 3", "signal 9" } do
        t.contains(failed[i].message, words)
    end
    is_broken = false
    t.equal(tally_of(experiment), { 3, 2, 0, 0 })
    t.equal(#rows("SELECT 1 FROM jobs WHERE status = 'failed'"), 0)
end)

t.case("a job cut short stays marked so, and is redone only on request", function()
    local experiment = { name = "short", grid = { model = t.city, agents = 9 },
        solvers = { solver = "autohit", steps = 1e9, time_limit = 0.01 } }
    for round, retry in ipairs { false, false, true } do
        t.equal(tally_of(experiment, { retry = retry }), { 0, 0, 1, 0 })
        t.equal(#rows("SELECT 1 FROM results WHERE status = 'limit'"), round == 3 and 2 or 1)
    end
end)

t.case("progress can stop a sweep, and the rest is done later", function()
    local experiment = { name = "stopped", grid = { model = t.city, agents = { 2, 3, 4, 5 } },
        solvers = function(point) return { point.agents % 2 == 0 and "lp" or "sp" } end }
    t.equal(tally_of(experiment, { workers = 1, progress = function() return true end }),
        { 1, 0, 0, 0 })
    t.raises("mine", mssp.sweep, experiment,
        { workers = 1, progress = function() error("mine") end })
    t.equal(tally_of(experiment), { 3, 1, 0, 0 })
end)

t.case("a merge prefers a finished job to a failed one, in either direction", function()
    local experiment = { name = "late", grid = { model = "late.tra" } }
    t.fork("late")
    t.equal(tally_of(experiment, { store = "good.db" }), { 1, 0, 0, 0 })
    os.remove("late.tra")
    t.equal(tally_of(experiment, { store = "bad.db" }), { 0, 0, 0, 1 })
    for i, order in ipairs { { "good.db", "bad.db" }, { "bad.db", "good.db" } } do
        local store <close> = assert(mssp.open_store(i .. ".db"))
        for _, path in ipairs(order) do
            assert(store:merge(assert(mssp.open_store(path))))
        end
        t.equal(store:query("SELECT group_concat(status) AS s FROM jobs")[1].s, "optimal")
    end
end)

t.case("jobs that left the grid are counted, and go only on request", function()
    local experiment = { name = "edited", grid = { model = t.city }, solvers = { "lp", "respnse" } }
    t.equal(select(2, tally_of(experiment)).obsolete, 0)
    experiment.solvers = { "response", "sp" }
    t.equal(select(2, tally_of(experiment, { store = "mssp.db", shard = { 1, 2 } })).obsolete, 2)
    local results = #rows("SELECT 1 FROM results")
    t.equal(select(2, tally_of(experiment, { store = "mssp.db", shard = { 2, 2 },
        prune = true })).obsolete, 0)
    t.equal(#rows("SELECT 1 FROM jobs WHERE experiment = 'edited'"), 2)
    t.equal(#rows("SELECT 1 FROM results"), results + 1)
end)

t.case("random instances differ between points, and not between runs", function()
    local experiment = { name = "random", grid = { sample = { 1, 2, 3 } }, solvers = { "lp" },
        instance = function()
            return mssp.instance(mssp.generate.city { length = 9, seed = math.random(1 << 40) })
        end }
    t.equal(tally_of(experiment, { workers = 3 }), { 3, 0, 0, 0 })
    t.equal(tally_of(experiment, { workers = 1 }), { 0, 3, 0, 0 })
end)

t.case("a worker may ask for threads after its parent has used some", function()
    local function threaded()
        local instance = mssp.instance(assert(mssp.load(t.city)), { agents = 40 })
        assert(mssp.solve(instance, { solver = "autohit", steps = 3, threads = 2, store = false }))
        return instance
    end
    threaded()
    t.equal(tally_of { name = "threads", instance = threaded, solvers = { "lp" } }, { 1, 0, 0, 0 })
end)

t.case("a store that takes no writes is refused before any job", function()
    local store <close> = assert(mssp.open_store("frozen.db"))
    assert(store:execute([[CREATE TRIGGER frozen BEFORE INSERT ON attempts
        BEGIN SELECT raise(ABORT, 'frozen'); END]]))
    t.fails("frozen", mssp.sweep({ name = "x", grid = { model = t.city } }, { store = store }))
    t.equal(#store:query("SELECT 1 FROM results"), 0)
end)

t.case("a malformed experiment raises", function()
    t.raises("unknown key 'solver'", mssp.sweep, { name = "x", solver = "lp" })
    t.raises("list of values", mssp.sweep, { name = "x", grid = { agents = {} } })
    t.raises("unknown key 'seed'", mssp.sweep, { name = "x", grid = { model = "m", seed = 1 } })
    t.raises("N=4:3: the range is empty", mssp.sweep, { name = "x", constants = { N = "4:3" } })
    t.raises("`solvers` returns", mssp.sweep, { name = "x", solvers = function() end })
    t.raises("I from 1 to N", mssp.sweep, { name = "x" }, { shard = { 0, 2 } })
end)

t.finish()
