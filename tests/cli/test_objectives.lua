-- Several arrivals and the cvar. On the fork, "safe" takes 2 steps, and "risky" 1 or 4 with equal
-- chances. Two risky agents and a safe one have two arrivals after 1, 2, 2 or 4 steps.
local mssp = require "mssp"
local t = require "testing"

t.fork("fork")
-- The only move arrives with the chance 3/4, and is otherwise stuck for ever.
t.write("trap.tra", "3 3 4\n0 0 1 0.75 go\n0 0 2 0.25 go\n1 0 1 1\n2 0 2 1\n")
t.write("trap.lab", '0="init" 1="goal"\n0: 0\n1: 1\n')

local function column(answer, key)
    local values = {}
    for i, result in ipairs(answer.results) do
        values[i] = math.floor(result[key] * 1e6 + 0.5) / 1e6
    end
    return values
end

t.case("the m-th arrival combines with every question", function()
    for flags, expected in pairs {
        ["--agents 3 --arrivals 2"] = 2,
        ["--agents 4 --arrivals 2"] = 1 + 3 / 4,
        ["--agents 4 --arrivals 2 --solver coorhit"] = 1 + 3 / 4,
        ["--agents 4 --arrivals 2 --cap 2"] = 1 + 5 / 16,
        ["--agents 3 --arrivals 2 --deadline 1"] = 1 / 2,
        ["--agents 3 --arrivals all --deadline 1"] = 7 / 8,
        ["--agents 3 --arrivals 2 --confidence 1/2"] = 1,
        ["--agents 3 --arrivals 2 --confidence 0.51"] = 2,
        ["--agents 4 --arrivals 2 --cvar 7/8"] = (3 / 4 * 2 + 1 / 8) / (7 / 8),
    } do
        t.near(t.json("solve fork.tra " .. flags).value, expected)
    end
    t.equal(t.json("solve fork.tra --agents 4 --arrivals 2 --solver coorhit --exact").exact, "7/4")
    t.equal(t.json("solve fork.tra --arrivals 2 --deadline 1 --confidence 11/16").agents_needed, 4)
    t.contains(t.mssp("solve fork.tra --agents 3 --arrivals 2"), "until 2 agents have arrived: 2")
end)

t.case("one arrival is the plain instance", function()
    local plain = t.json("solve fork.tra --agents 2")
    t.equal(t.json("solve fork.tra --agents 2 --arrivals 1").instance, plain.instance)
    t.equal(plain.arrivals, 1)
    assert(t.json("solve fork.tra --agents 2 --arrivals 2").instance ~= plain.instance)
end)

t.case("too few sure agents make the time infinite", function()
    local answer = t.json("solve trap.tra --agents 3 --arrivals 2")
    t.equal(answer.status, "infinite")
    t.near(answer.chance, 27 / 32)
end)

t.case("the best profile on average is worse in the worst runs", function()
    t.near(t.json("solve fork.tra --agents 3 --output mean.json").value, 1.25)
    t.near(t.json("solve fork.tra --agents 3 --cvar 1").value, 1.25)
    t.mssp("solve fork.tra --agents 3 --deadline 1 --output rash.json")
    t.near(t.json("evaluate fork.tra rash.json --cvar 1/8").value, 4)
    local answer = t.json("solve fork.tra --agents 3 --cvar 1/2")
    t.equal({ answer.question, answer.cvar, answer.value_at_risk }, { "cvar", 0.5, 1 })
    t.near(answer.value, 1.5)
    t.contains(t.mssp("solve fork.tra --agents 3 --cvar 1/2"), "in the worst 50% of the runs: 1.5")
end)

t.case("bad numbers and combinations are refused", function()
    t.refused("solve fork.tra --agents 2 --arrivals 3", 1, "which is 2, not 3")
    t.refused("solve fork.tra --arrivals 0", 2, "a whole number from 1")
    t.refused("solve fork.tra --agents 5000 --arrivals 2500", 1, "at most 1024")
    t.refused("solve fork.tra --arrivals all --deadline 1 --confidence 0.5", 2, 'not "all"')
    t.refused("solve fork.tra --cvar 0", 1, "above 0 and at most 1")
    t.refused("solve fork.tra --cvar 1.5", 1, "above 0 and at most 1")
    t.refused("solve fork.tra --cvar 0.5 --cap 3", 2, "together")
    t.refused("solve fork.tra --cvar 0.5 --solver coorhit", 1, "not for a cvar")
    t.refused("solve fork.tra --cvar 0.5 --exact", 1, "not available for a cvar")
    t.refused("solve fork.tra --agents 2 --arrivals 2 --solver autohit", 1, "several arrivals")
    t.refused("export fork.tra --agents 2 --arrivals 2 --curves --output c.tra", 1, "--chain")
end)

t.case("both take ranges, and are drawn", function()
    t.equal(column(t.json("solve fork.tra --agents 4 --arrivals 1,2,all"), "value"),
        { 1.125, 1.75, 2 })
    t.equal(column(t.json("solve fork.tra --agents 3 --cvar 1/4,1/2,1"), "value"), { 2, 1.5, 1.25 })
    t.mssp("report fork.tra --agents 4 --arrivals 1:3 --output range.svg")
    t.contains(t.read("range.svg"), "until enough agents have arrived")
    t.mssp("report fork.tra --agents 4 --arrivals 2 --figure arrival --output curve.svg")
    t.contains(t.read("curve.svg"), "2 agents have arrived")
end)

t.case("the store and a saved strategy keep them", function()
    local flags = "fork.tra --agents 4 --arrivals 2 --cvar 15/16"
    local first, again = t.json("solve --output both.json " .. flags), t.json("solve " .. flags)
    t.equal({ again.cached, again.value_at_risk, again.arrivals }, { true, 1, 2 })
    local store <close> = assert(mssp.open_store(mssp.default_store))
    local row = store:query("SELECT * FROM results WHERE run = ?", first.run)[1]
    t.equal({ row.question, row.question_number, row.arrivals, row.value_at_risk },
        { "cvar", 15 / 16, 2, 1 })
    t.mssp("store verify")
    t.contains(t.read("both.json"), '"version": 3')
    t.equal(assert(mssp.restore("both.json", assert(mssp.load("fork.tra")))):hash(), first.instance)
    for _, saved in ipairs { "both.json", first.run } do
        local answer = t.json("evaluate fork.tra --runs 20000 " .. saved)
        t.near(answer.value, 1.8)
        t.near(answer.simulation.mean, 1.8, 0.02)
    end
    t.near(t.json("evaluate fork.tra both.json --expected-time").value, 1.75)
    t.equal(t.json("evaluate fork.tra both.json --arrivals 1").value < 1.3, true)
end)

t.case("a script asks the same", function()
    local model = assert(mssp.load("fork.tra"))
    local instance = assert(mssp.instance(model, { agents = 4, arrivals = 2, cvar = "15/16" }))
    local result = assert(mssp.solve(instance, { store = false }))
    t.near(result.value, 1.8)
    t.equal(mssp.evaluate(instance, result.strategy).value_at_risk, 1)
    t.equal(assert(mssp.instance(model, { agents = 3, arrivals = "all" })):question().arrivals, 3)
    t.raises("whole number", mssp.instance, model, { arrivals = 1.5 })
end)

t.finish()
