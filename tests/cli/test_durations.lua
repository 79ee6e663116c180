local t = require "testing"

-- From state 0, the road takes 3 minutes. The ferry takes 1/2, and then with equal chances has
-- arrived or needs 6 more. One agent takes the road; of two, one takes each way, for 7/4.
local function crossing(stem, first, second)
    local rewards = { minutes = "3 4 4\n0 0 2 3\n0 1 1 0.5\n0 1 2 0.5\n1 0 2 6\n",
        toll = "3 4 3\n0 0 2 2\n0 1 1 1\n0 1 2 1\n" }
    t.write(stem .. ".lab", '0="init" 1="goal"\n0: 0\n2: 1\n')
    for number, name in ipairs { first, second } do
        t.write(("%s%d.trew"):format(stem, number),
            ('# Reward structure "%s"\n# Transition rewards\n%s'):format(name, rewards[name]))
    end
    t.write(stem .. ".tra",
        "3 4 5\n0 0 2 1 road\n0 1 1 0.5 ferry\n0 1 2 0.5 ferry\n1 0 2 1 wait\n2 0 2 1 rest\n")
end

crossing("way", "minutes", "toll")
crossing("swapped", "toll", "minutes")
crossing("bare")

local PAIR = "way.tra --agents 2 --reward minutes "

local function notes(answer)
    return table.concat(answer.notes, "\n")
end

local function save(path, spec, resolution)
    t.write("save.lua", ([[
        local mssp = require "mssp"
        local pair = mssp.instance(mssp.load("way.tra"),
            { agents = 2, reward = "minutes", resolution = %s })
        local function first() return 0 end
        local road = { choose = first }
        assert(mssp.strategy(pair, %s):save(%q, pair))]]):format(resolution, spec, path))
    t.mssp("run save.lua")
end

save("clocked.json", [[{ plans = { road, { choose = first, departures = {
    { step = 0, state = 0, choice = 1 }, { step = 3, state = 0, choice = 1 } } } } }]])
save("table.json", [[{ plans = { road, road }, rows = {
    { states = { 0, 0 }, choices = { 0, 1 } },
    { states = { 0, 1 }, choices = { 0, 0 }, progress = { 2, 0 } } } }]])

t.case("info lists the structures, and a note offers them", function()
    t.equal(t.json("info way.tra").rewards, { { number = 1, name = "minutes", min = 0, max = 6 },
        { number = 2, name = "toll", min = 0, max = 2 } })
    t.contains(t.mssp("info way.tra"), "2  toll     0 to 2")
    for _, command in ipairs { "info", "solve", "compare" } do
        local said = notes(t.json(command .. " way.tra"))
        t.contains(said, "--reward")
        t.contains(said, '"minutes", "toll"')
    end
    t.equal(notes(t.json("solve " .. PAIR)), "")
    t.equal(notes(t.json("solve bare.tra")), "")
end)

t.case("solve and compare speak in the reward's unit", function()
    local answer = t.json("solve " .. PAIR .. "--bound 1.8")
    t.near(answer.value, 1.75)
    t.equal({ answer.reward, answer.tick, answer.rounding, answer.verdict },
        { "minutes", 0.5, 0, "yes" })
    t.equal(t.json("solve " .. PAIR .. "--bound 1.1").verdict, "no")
    t.equal(t.json("solve way.tra --agents 2 --reward 1").instance, answer.instance)
    t.equal(t.json("solve way.tra").instance, t.json("solve bare.tra").instance)
    local report = t.mssp("solve " .. PAIR)
    t.contains(report, "Expected minutes to the first arrival: 1.75")
    assert(not report:find("step"), report)
    t.contains(t.mssp("compare " .. PAIR), "solver    minutes")
end)

t.case("flags that make no clock are refused", function()
    for _, command in ipairs { "solve way.tra", "compare way.tra", "evaluate way.tra table.json",
        "lookup way.tra table.json 0 0", "export way.tra --output out.drn", "report way.tra" } do
        t.refused(command .. " --resolution 1", 2, "needs --reward")
    end
    t.refused("solve way.tra --reward fuel", 1, "toll")
    t.refused("solve " .. PAIR .. "--resolution 0", 2, "positive")
end)

t.case("rounding is reported, and kept out of the price of autonomy", function()
    local answer = t.json("solve " .. PAIR .. "--resolution 2")
    assert(answer.rounding > 0 and answer.lower_bound <= 1.75 and answer.value >= 1.75)
    t.contains(notes(answer), "round")
    local compared = t.json("compare " .. PAIR .. "--resolution 2")
    t.equal(compared.price_of_autonomy.lower, 1)
    t.contains(notes(compared), "rounded model")
end)

t.case("a strategy's clock says what the flags do not", function()
    for _, model in ipairs { "way.tra", "swapped.tra" } do
        local answer = t.json(("evaluate %s clocked.json --runs 2000"):format(model))
        t.near(answer.value, 1.75)
        t.near(answer.simulation.mean, 1.75, 0.15)
        t.equal({ answer.reward, notes(answer) },
            { "minutes", "Taken from the strategy: --reward minutes." })
    end
    t.equal(t.json("solve way.tra --agents 2 --start clocked.json").reward, "minutes")
    t.refused("evaluate way.tra clocked.json --reward toll", 1, "minutes")
    t.refused("evaluate bare.tra clocked.json", 1, "does not have")

    save("f.json", [[{ plans = { road,
        { choose = first, departures = { { step = 0, state = 0, choice = 1 } } } } }]], 0.25)
    local solved = t.json("solve " .. PAIR .. "--resolution 0.25")
    for _, flags in ipairs { "", "--reward minutes" } do
        local answer = t.json("evaluate way.tra f.json " .. flags)
        t.equal({ answer.instance, answer.tick }, { solved.instance, 0.25 })
    end
end)

t.case("a strategy without a clock fits any reward", function()
    t.mssp("solve way.tra --reward minutes --output alone.json")
    t.near(t.json("evaluate way.tra alone.json --reward toll").value, 2)
    t.contains(notes(t.json("evaluate way.tra alone.json --reward toll")), "with --reward minutes")
    local recalled = t.json("evaluate way.tra alone.json")
    t.near(recalled.value, t.json("solve way.tra --reward minutes").value)
    t.contains(notes(recalled), "Taken from the strategy: --reward minutes.")
end)

t.case("lookup takes times, and agents that are under way", function()
    for time, action in pairs { ["1.4"] = "road", ["3/2"] = "ferry", ["1.9"] = "ferry" } do
        local answer = t.json("lookup way.tra clocked.json 0 0 --time " .. time)
        t.equal(answer.agents[2].moves[1].action, action)
    end
    local answer = t.json("lookup way.tra table.json 1 0 --under-way 2 road 0.5")
    t.equal({ answer.in_table, answer.agents[1].moves[1].action, answer.agents[2].elapsed },
        { true, "wait", 0.5 })
    t.contains(t.mssp("lookup way.tra table.json 1 0 --under-way 2 0 1/2"), "for 0.5 minutes")
    t.equal(t.json("lookup way.tra table.json 1 0 --under-way 2 road 1").in_table, false)
    t.refused("lookup way.tra table.json 1 0 --under-way 2 road 0.7", 1, "ticks of 0.5")
    t.refused("lookup way.tra table.json 1 0 --under-way 2 fly 1", 1, "one choice")
    t.refused("lookup way.tra table.json 1 0 --under-way 3 road 1", 2, "from 1 to 2")
    t.refused("lookup way.tra clocked.json 0 0 --time soon", 2, "takes a time")
    t.refused("lookup way.tra clocked.json 0 0 --reward toll", 1, "minutes")
end)

t.case("lookup shows an agent that waits for an instant move", function()
    t.write("wait.lua", [[
        local mssp = require "mssp"
        local model = mssp.model { labels = { init = 0, goal = 2 }, choices = {
            { from = 0, to = 1, duration = 0 }, { from = 1, to = 2, duration = 2 } } }
        local pair = mssp.instance(model, { agents = 2, reward = "time" })
        local plan = { choose = function() return 0 end }
        assert(mssp.open_store("wait.db"):put(pair, { name = "instant" }))
        assert(mssp.strategy(pair, { plans = { plan, plan },
            rows = { { states = { 0, 1 }, choices = { 0, false } } } }):save("wait.json"))]])
    t.mssp("run wait.lua")
    local agents = t.json("lookup instant wait.json 1 0 --store wait.db").agents
    t.equal({ agents[1].waits, #agents[1].moves, #agents[2].moves }, { true, 0, 1 })
end)

t.case("a stored instance keeps its reward for other agents", function()
    local hash = t.json("solve " .. PAIR .. "--store own.db").instance
    local alone = t.json(("solve %s --agents 1 --store own.db"):format(hash))
    t.near(alone.value, 3)
    t.near(t.json(("solve %s --reward toll --store own.db"):format(hash)).value, 1)
end)

t.case("a sweep takes the reward and the resolution as parameters", function()
    t.write("study.lua", [[return { grid = {
        { model = "way.tra", reward = { false, "minutes" } },
        { model = "way.tra", reward = 2, resolution = 0.5 } } }]])
    t.equal(t.json("sweep study.lua --store swept.db --workers 1").solved, 3)
    t.equal(t.mssp("sql 'SELECT round(value, 6) AS v FROM results ORDER BY 1' --csv --store "
        .. "swept.db"):gsub("%.0", ""):gsub("%s+", " "), "v 1 1 3 ")
end)

--- Each row is a line of the .tra and its duration. The last state is the goal.
local function timed_model(stem, states, choices, rows)
    local tra, trew = {}, {}
    for i, row in ipairs(rows) do
        tra[i], trew[i] = row[1], row[1]:gsub("%S+$", row[2])
    end
    local header = ("%d %d %d\n"):format(states, choices, #rows)
    t.write(stem .. ".tra", header .. table.concat(tra, "\n") .. "\n")
    t.write(stem .. ".trew", header .. table.concat(trew, "\n") .. "\n")
    t.write(stem .. ".lab", ('0="init" 1="goal"\n0: 0\n%d: 1\n'):format(states - 1))
    return ("solve %s.tra --reward 1 --no-store "):format(stem)
end

t.case("a deadline counts as a simple fraction where the durations do", function()
    local solve = timed_model("thirds", 3, 4, { { "0 0 1 1", "0.333333333333" },
        { "0 1 2 1", "1" }, { "1 0 2 1", "0.333333333333" }, { "2 0 2 1", "0" } })
    t.near(t.json(solve .. "--deadline 0.666666666666").chance, 1)
    t.near(t.json(solve .. "--deadline 0.6666").chance, 0)
    t.equal(t.json(solve .. "--deadline 0.666666666666 --confidence 1").agents_needed, 1)
end)

t.case("a rare and very long move does not keep a confidence from being found", function()
    local solve = timed_model("rare", 4, 6, { { "0 0 1 1", "1" }, { "0 1 2 1", "2" },
        { "1 0 2 1", "2" }, { "2 0 3 0.99", "3" }, { "2 0 3 0.01", "1000000000" },
        { "2 1 1 1", "1" }, { "3 0 3 1", "0" } })
    t.equal(t.json(solve .. "--agents 2 --confidence 0.9").value, 5)
    t.equal(t.json(solve .. "--agents 2 --confidence 1").value, 1000000002)
end)

t.case("the ticks before the earliest arrival count against the memory limit", function()
    local solve = timed_model("far", 3, 4, { { "0 0 1 1", "2000000" }, { "1 0 1 0.5", "0" },
        { "1 0 2 0.5", "2" }, { "1 1 1 0.5", "2" }, { "1 1 2 0.5", "1" }, { "2 0 2 1", "0" } })
    for _, solver in ipairs { "response", "exhaustive" } do
        local answer = t.json(solve .. "--agents 2 --memory-limit 20 --solver " .. solver)
        t.equal(answer.status, "limit")
        t.contains(notes(answer), "memory limit")
        t.near(answer.baseline, 2000002)
    end
end)

t.finish()
