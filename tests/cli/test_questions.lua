-- On the fork, "safe" takes 2 steps, and "risky" 1 or 4 with equal chances.
local t = require "testing"

t.fork("fork")
-- The only move arrives with the chance 3/4, and is otherwise stuck for ever.
t.write("trap.tra", "3 3 4\n0 0 1 0.75 go\n0 0 2 0.25 go\n1 0 1 1\n2 0 2 1\n")
t.write("trap.lab", '0="init" 1="goal"\n0: 0\n1: 1\n')
local town = t.quote(t.root .. "/examples/town.tra")

local function notes(answer)
    return table.concat(answer.notes, " ")
end

t.case("a deadline is answered by a chance, beside the baseline's", function()
    local answer = t.json("solve fork.tra --agents 3 --deadline 1 --output hurry.json")
    t.equal({ answer.question, answer.deadline, answer.status }, { "deadline", 1, "optimal" })
    t.near(answer.value, 1 / 8)
    t.near(answer.chance, 7 / 8)
    t.near(answer.baseline_chance, 0)
    local report = t.mssp("solve fork.tra --agents 3 --deadline 1")
    t.contains(report, "Chance that someone arrives within 1 step: 87.5%")
    t.contains(report, "If every agent took its fastest route on average: 0%")
    t.equal(t.json("solve fork.tra --agents 3 --deadline 1 --bound 0.2").verdict, "yes")
    t.equal(t.json("solve fork.tra --agents 3 --deadline 1 --bound 0.1").verdict, "no")
end)

t.case("a confidence is answered by a time", function()
    t.equal(t.json("solve fork.tra --agents 2 --confidence 3/4").value, 1)
    t.contains(t.mssp("solve fork.tra --agents 2 --confidence 0.8"), "chance of 80%: 2 steps")
end)

t.case("both together find the least number of agents", function()
    local answer = t.json("solve fork.tra --deadline 1 --confidence 0.99")
    t.equal({ answer.agents_needed, answer.agents, answer.confidence }, { 7, 7, 0.99 })
    t.near(answer.value, 1 / 128)
    t.equal(t.json("solve fork.tra --deadline 1 --confidence 7/8").agents_needed, 3)
    t.contains(t.mssp("solve fork.tra --deadline 0 --confidence 0.5 --json"),
        '"agents_needed": null')
    t.contains(t.mssp("solve fork.tra --deadline 1 --confidence 1"), "No number of agents suffices")
end)

t.case("an infinite answer gives the chance of ever arriving", function()
    local report = t.mssp("solve trap.tra --agents 2")
    t.contains(report, "ever arrives is 93.75%")
    t.contains(report, "--deadline")
    t.contains(report, "--cap")
    t.near(t.json("solve trap.tra --agents 2 --deadline inf").chance, 15 / 16)
    t.near(t.json("solve trap.tra --agents 2 --cap 17").value, 2)
end)

t.case("bad numbers and contradictions are refused", function()
    t.refused("solve fork.tra --deadline -5", 1, "0 or more")
    t.refused("solve fork.tra --cap inf", 1, "0 or more")
    t.refused("solve fork.tra --confidence 99", 1, "at most 1")
    t.refused("solve fork.tra --deadline 1 --confidence 0", 1, "above 0")
    t.refused("solve fork.tra --avoid nowhere", 1, "--avoid: ")
    t.refused("solve fork.tra --cap 3 --deadline 3", 2, "together")
    t.refused("solve fork.tra --cap 3 --confidence 1", 2, "together")
    t.refused("solve fork.tra --deadline 1 --confidence 0.9 --agents 2", 2, "--agents")
    t.refused("evaluate fork.tra hurry.json --deadline 1 --confidence 0.9", 2, "saved strategy")
    t.refused("export fork.tra --deadline 1 --output alone.drn", 2, "--product")
    t.refused("report --cap 3", 2, "no model")
end)

t.case("a saved strategy is valued for its question, unless a flag asks another", function()
    local answer = t.json("evaluate fork.tra hurry.json --runs 4000")
    t.near(answer.chance, 7 / 8)
    t.near(answer.simulation.mean, 1 / 8, 0.03)
    t.equal(notes(answer), "Taken from the strategy: --deadline 1.")
    t.refused("evaluate fork.tra hurry.json --confidence 0.5 --runs 9", 1, "cannot be simulated")
    t.mssp("solve " .. town .. " --reward minutes --deadline 15 --output quay.json")
    t.near(t.json("evaluate " .. town .. " quay.json --runs 4000").simulation.mean, 0.3, 0.04)
    answer = t.json("evaluate " .. town .. " quay.json --runs 99 --deadline 14.9")
    t.equal(answer.simulation.mean, 1)
    answer = t.json("evaluate fork.tra hurry.json --expected-time")
    t.near(answer.value, 1 + 3 / 8)
    t.contains(notes(answer), "made for another question")
    t.near(t.json("evaluate fork.tra hurry.json --cap 2").value, 1 + 1 / 8)
    local solved = t.json("solve " .. town .. " --reward minutes --agents 2 --cap 30 --avoid held")
    answer = t.json(("evaluate %s %s"):format(town, solved.run))
    t.near(answer.value, solved.value)
    t.contains(notes(answer), "--reward minutes, --cap 30, --avoid (")
end)

t.case("a stored instance keeps its question for other agents", function()
    local stored = t.json("solve fork.tra --deadline 1 --store own.db").instance
    t.near(t.json(("solve %s --agents 2 --store own.db"):format(stored)).value, 1 / 4)
    t.near(t.json(("solve %s --expected-time --store own.db"):format(stored)).value, 2)
end)

t.case("a cap's table is read at its time", function()
    local answer = t.json("solve fork.tra --agents 2 --cap 3 --solver coorhit --output cap.json")
    t.near(answer.value, 1.5)
    t.equal(t.json("lookup fork.tra cap.json 0 0").in_table, true)
    t.equal(t.json("lookup fork.tra cap.json 0 0 --step 1").in_table, false)
    local report = t.mssp("evaluate fork.tra cap.json")
    t.contains(report, "safe")
    t.contains(report, "risky")
    t.mssp("export fork.tra --strategy cap.json --output cap.csv")
    t.contains(t.read("cap.csv"), "table,1,1,0,")
    t.mssp("export fork.tra --strategy cap.json --output cap.dot")
    t.contains(t.read("cap.dot"), "after 1 step")
end)

t.case("a route keeps out of avoided states", function()
    t.near(t.json("solve fork.tra --avoid at=1").value, 2.5)
    t.contains(t.mssp("solve fork.tra --avoid at=1"), "risky")
end)

t.case("under a deadline, the route shown is one that is in time", function()
    t.contains(t.mssp("solve " .. town .. " --reward minutes --deadline 13"), "after 12 minutes")
end)

t.case("an export is checked by the matching property", function()
    local function check(flags)
        return t.json("export " .. flags .. " --output out.drn").check
    end
    t.contains(check("fork.tra --strategy hurry.json"), 'P=? [ F<=1 "goal" ]')
    t.contains(check("fork.tra --product --confidence 0.9"), 'Pmax=? [ F<=2 "goal" ]')
    t.contains(check("fork.tra --chain --cap 3"), 'R=? [ F "goal" ]')
    t.contains(check(town .. " --reward minutes --agents 2 --deadline 15 --chain"),
        'P=? [ F "goal" ]')
    t.near(t.json("solve out.drn --deadline inf").chance, 1 - 0.3 ^ 2)
end)

t.case("compare and the page speak of the question", function()
    local answer = t.json("compare fork.tra --agents 2 --deadline 1")
    t.equal(#answer.results, 1)
    t.near(answer.price_of_autonomy.upper, 1)
    t.contains(t.mssp("compare fork.tra --agents 2 --cap 3"), "capped at 3")
    for flags, phrase in pairs { ["fork.tra --deadline 1"] = "within 1 step",
        ["fork.tra --confidence 0.9"] = "chance of 90%", ["fork.tra --cap 3"] = "capped at 3",
        ["fork.tra --cap 0"] = "capped at 0", ["trap.tra --deadline inf"] = "arrives at all",
        ["fork.tra --deadline 1 --confidence 0.9"] = "Agents needed", ["trap.tra"] = "75%" } do
        t.mssp("report " .. flags)
        t.contains(t.read("report.html"), phrase)
    end
end)

t.case("scripts and sweeps ask questions too", function()
    t.write("ask.lua", [[
        local mssp = require "mssp"
        local model = mssp.load("fork.tra")
        local one = mssp.instance(model, { deadline = 1, avoid = { 3 } })
        return { asked = one:question(), least = mssp.least_agents(one, 0.9),
            none = mssp.least_agents(one, 1),
            sized = mssp.instance(model, { deadline = 1, confidence = "3/4" }):agents() }]])
    t.equal(t.json("run ask.lua"), { least = 4, none = false, sized = 2,
        asked = { kind = "deadline", number = 1, exact = "1", avoid = { 3 } } })
    t.write("by.lua", [[return { name = "by",
        grid = { model = "fork.tra", agents = 2, deadline = { 0, 1, 2 } } }]])
    t.equal(t.json("sweep by.lua --store sweep.db").done, 3)
    t.near(t.json("sql 'SELECT sum(value) AS sum FROM results' --store sweep.db").rows[1].sum, 1.25)
end)

-- The primal simplex method breaks down on this product. The best is to repeat the instant gamble,
-- which ends 4096 from the target with the chance 2/3, and else in the avoided state.
t.case("coorhit-lp solves a distant cap over long and short moves", function()
    t.write("long.tra", "4 7 11\n0 0 0 1/4\n0 0 1 1/4\n0 0 2 1/2\n0 1 0 1/3\n0 1 1 1/3\n"
        .. "0 1 2 1/3\n0 2 1 1\n1 0 1 1\n2 0 0 1\n2 1 3 1\n3 0 3 1\n")
    t.write("long.trew", "4 7 7\n0 1 0 4096\n0 1 1 4096\n0 1 2 4096\n0 2 1 30\n1 0 1 30\n"
        .. "2 0 0 30\n2 1 3 4096\n")
    local answer = t.json("solve long.tra --from 0 --to 3 --avoid 1 --reward 1 --resolution 1 "
        .. "--cap 8000 --solver coorhit-lp")
    t.equal(answer.status, "optimal")
    t.near(answer.value, (2 * 4096 + 8000) / 3)
end)

t.finish()
