-- Kills commands and fills the disk at seeded points, and then checks that nothing is lost.
-- FAULT_POINTS in the environment sets how many points are tried for each command.
local t = require "testing"

local POINTS = tonumber(os.getenv("FAULT_POINTS") or 8)
local PRELOAD = "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=" .. t.quote(os.getenv("FAULTS"))
local city, program = t.quote(t.city), t.quote(t.program)

local function count(condition)
    return t.json(('sql "SELECT count(*) AS n FROM %s"'):format(condition)).rows[1].n
end

local function faulty(fault, point, arguments)
    local _, _, status = os.execute(("exec 2>errors; %s %s=%d %s %s >output"):format(PRELOAD, fault,
        point, program, arguments))
    assert(not t.read("errors"):find("Sanitizer"), t.read("errors"))
    return status
end

t.write("sweep.lua", [[
    local mssp = require "mssp"
    local tally = assert(mssp.sweep({ name = "s", grid = { model = ..., agents = { 2, 3, 4, 5 } },
        solvers = { "lp", "sp" } }, { workers = 2, progress = function(tally)
            print(tally.solved + tally.cached)
            io.stdout:flush()
        end }))
    assert(tally.failed == 0, tally.failed > 0 and tally.failures[1].message)]])
t.write("import.lua", [[
    local mssp = require "mssp"
    local store = assert(mssp.open_store("mssp.db"))
    assert(store:put(mssp.instance(assert(mssp.load(...))), { name = "imported" }))]])
t.mssp("generate city --length 300 --width 30 --output big")
t.mssp("solve " .. t.fork("fork") .. " --agents 2 --store earlier.db --output old.json")
t.mssp("run sweep.lua " .. city .. " --store shard.db")
t.mssp("solve " .. city .. " --agents 3 --no-store --output new.json")
local earlier, old, new = t.read("earlier.db"), t.read("old.json"), t.read("new.json")

-- Each has the results that it leaves when it finishes, and a check on what it leaves otherwise.
local COMMANDS = {
    { "import", "run import.lua big.tra", 1, function()
        assert(count("sources") <= 2 and count("models") == count("instances"))
    end },
    { "solve", "solve " .. city .. " --agents 3 --json --output s.json", 2, function()
        assert(t.read("s.json") == old or t.read("s.json") == new)
        local answer = require("dkjson").decode(t.read("output"))
        assert(not answer or #answer.warnings > 0 or count("runs") == 2)
    end },
    { "sweep", "run sweep.lua " .. city, 9, function()
        assert(count("jobs WHERE status <> 'failed'") >= tonumber(t.read("output"):match("(%d+)\n$")
            or 0))
    end },
    { "merge", "store merge shard.db", 9, function()
        assert(count("runs") == 1 or count("runs") == 9)
    end },
}

local function try(fault, point, command)
    assert(os.execute("rm -f mssp.db*"))
    t.write("mssp.db", earlier)
    t.write("s.json", old)
    local status = faulty(fault, point, command[2])
    local errors = t.read("errors")
    if fault == "FULL_AT" and errors ~= "" then
        assert(status <= 1 and (errors:find("full") or errors:find("No space")), errors)
    end
    t.mssp("store verify")
    command[4]()
    assert(t.json("solve fork.tra --agents 2").cached)
    t.mssp(command[2])
    t.equal(count("runs"), command[3])
    return status ~= 0 or errors ~= ""
end

-- The number of points that a command has, roughly: the first that it does not reach.
local function reach(command)
    local point = 8
    while try("KILL_AT", point, command) do
        point = point * 3 // 2
    end
    return point
end

math.randomseed(1)
for _, command in ipairs(COMMANDS) do
    local last = reach(command)
    for _, fault in ipairs { "KILL_AT", "FULL_AT" } do
        t.case(("%s, %s"):format(command[1], fault == "KILL_AT" and "killed" or "on a full disk"),
            function()
            local hits = 0
            for i = 1, math.min(POINTS, last) do
                local point = POINTS >= last and i or math.random(last * 2 // 3)
                hits = hits + (try(fault, point, command) and 1 or 0)
            end
            print(("%d faults"):format(hits))
            assert(hits > 0)
        end)
    end
end

t.case("a store that is killed while it is made can be made again", function()
    for point = 1, 30, 3 do
        assert(os.execute("rm -f mssp.db*"))
        faulty("KILL_AT", point, "solve fork.tra")
        t.equal(t.json("solve fork.tra").warnings, {})
    end
end)

t.case("a quota on file size is an error, and leaves the old file", function()
    t.write("big.drn", "old")
    t.contains(select(2, t.mssp("export big.tra --output big.drn", 1, "ulimit -f 8;")), "too large")
    t.equal(t.read("big.drn"), "old")
end)

t.case("only a store that is kept waits for the disk", function()
    local range = "solve fork.tra --agents 1:4 "
    t.equal(faulty("KILL_AT_SYNC", 1, range .. "--no-store"), 0)
    assert(faulty("KILL_AT_SYNC", 1, range .. "--store synced.db") ~= 0)
end)

t.case("eight writers at once, from no store at all, lose nothing", function()
    assert(os.execute("rm -f mssp.db*"))
    t.write("writer.lua", [[
        local mssp = require "mssp"
        local model = assert(mssp.load("fork.tra"))
        for round = 1, 10 do
            for _, agents in ipairs { round, 100 * ... + round } do
                local result = assert(mssp.solve(mssp.instance(model, { agents = agents }),
                    { tags = { ... } }))
                assert(#result.warnings == 0, result.warnings[1])
            end
        end]])
    assert(os.execute(("seq 8 | xargs -P 8 -n 1 %s run writer.lua"):format(program)))
    t.equal({ t.json("store verify").results, count("tags") }, { 90, 160 })
end)

t.finish()
