-- What a person reads about a strategy under a reward: routes, text, pages, CSV and Graphviz.
local mssp = require "mssp"
local t = require "testing"

mssp.default_store = false

--- Each branch is { state, choice, successor, probability, action, minutes }. Agents go from state
--- 0 to the last.
local function timed(states, branches, spec)
    local choices = {}
    for i, branch in ipairs(branches) do
        local before = branches[i - 1] or {}
        if before[1] ~= branch[1] or before[2] ~= branch[2] then
            choices[#choices + 1] = { from = branch[1], action = branch[5], branches = {} }
        end
        table.insert(choices[#choices].branches,
            { state = branch[3], probability = branch[4], rewards = { minutes = branch[6] } })
    end
    local model = mssp.model { choices = choices }
    spec.from, spec.to, spec.reward = 0, states - 1, "minutes"
    return assert(mssp.instance(model, spec))
end

local function first_choice()
    return 0
end

local function departures(state, choice, first, last)
    local list = {}
    for step = first, last do
        list[#list + 1] = { step = step, state = state, choice = choice }
    end
    return list
end

local function unwrapped(instance, strategy)
    return (mssp.explain(instance, strategy):gsub("%s+", " "))
end

local FORK = {
    { 0, 0, 1, 1, "walk", "0.3" },
    { 1, 0, 2, 1, "bus", "5" },
    { 1, 1, 2, 1, "taxi", "2" },
    { 2, 0, 2, 1, "rest", "0" },
}

t.case("a route reads the plan's clock in ticks, and speaks in minutes", function()
    local instance = timed(3, FORK, {})
    local strategy = mssp.strategy(instance,
        { plans = { { choose = first_choice, departures = departures(1, 1, 3, 7) } } })
    t.equal(mssp.route(instance, strategy, 1), {
        { state = 0, choice = 0, chance = 1, successor = 1, duration = 0.3, step = 0,
            probability = 1 },
        { state = 1, choice = 1, chance = 1, successor = 2, duration = 2, step = 3,
            probability = 1 },
        ending = "target",
    })
    t.contains(unwrapped(instance, strategy), "arrive after 2.3 minutes.")
    t.contains(unwrapped(instance, strategy), "in 1 case: taxi instead of bus in state 1 "
        .. "after 0.3 to 0.7 minutes.")
    t.contains(mssp.format_strategy(instance, strategy, "csv"),
        "\ndeparture,,1,0.3,0.7,,minutes,,1,1,taxi,,1\n")
    t.contains(mssp.format_strategy(instance, strategy, "dot"),
        [[taxi (after 0.3 to 0.7 minutes)\n2 minutes", style=dashed]])
end)

t.case("a route rounds durations as the plan does", function()
    for resolution, tick in pairs { ["0.2"] = 2, ["1"] = 1, ["0.25"] = 1 } do
        local instance = timed(3, FORK, { resolution = resolution })
        local strategy = mssp.strategy(instance,
            { plans = { { choose = first_choice, departures = departures(1, 1, tick, tick) } } })
        assert(mssp.evaluate(instance, strategy).value < 4)
        t.contains(unwrapped(instance, strategy), "taxi to state 2, arrive after 2.3 minutes.")
    end
end)

t.case("a range of departures ends at a gap or another choice", function()
    local instance, list = timed(3, FORK, {}), departures(1, 1, 0, 4)
    list[3].choice, list[5].step = 0, 5
    local strategy =
        mssp.strategy(instance, { plans = { { choose = first_choice, departures = list } } })
    local spans = {}
    for i, range in ipairs(strategy:departure_ranges(1)) do
        spans[i] = { range.first, range.last, range.choice }
    end
    t.equal(spans, { { 0, 1, 1 }, { 2, 2, 0 }, { 3, 3, 1 }, { 5, 5, 1 } })
end)

local CIRCLE = {
    { 0, 0, 1, 1, "there", "0" },
    { 0, 1, 2, 1, "out", "1.5" },
    { 1, 0, 0, 1, "back", "0" },
    { 2, 0, 2, 1, "rest", "0" },
}

t.case("plans and tables that circle in instant moves come to an end", function()
    local instance = timed(3, CIRCLE, {})
    local late = mssp.strategy(instance,
        { plans = { { choose = first_choice, departures = departures(0, 1, 1, 9) } } })
    t.contains(mssp.explain(instance, late), "no target is reached")
    local listed = mssp.strategy(instance, { plans = { { choose = first_choice } },
        rows = { { states = { 0 }, choices = { 0 } }, { states = { 1 }, choices = { 0 } } } })
    t.contains(mssp.explain(instance, listed), "back to state 0, and so on.")
    t.contains(mssp.format_strategy(instance, listed, "dot"), 'n2 -> n1 [label="at once"]')
end)

t.case("a plan that waits for thousands of ticks is followed to its target", function()
    local instance = timed(2, { { 0, 0, 1, 1, "go", "1" }, { 0, 1, 0, 1, "wait", "1" },
        { 1, 0, 1, 1, "rest", "0" } }, {})
    t.contains(mssp.explain(instance, mssp.strategy(instance,
        { plans = { { choose = first_choice, departures = departures(0, 1, 0, 4999) } } })),
        "wait x5000 in place, go to state 1, arrive after 5001 minutes.")
end)

t.case("a timed table is followed from one event to the next", function()
    local instance = timed(4, {
        { 0, 0, 3, 1, "road", "4" },
        { 0, 1, 1, 0.75, "ask", "0" }, { 0, 1, 2, 0.25, "ask", "0" },
        { 1, 0, 3, 1, "row", "1" }, { 1, 1, 2, 1, "ferry", "1" },
        { 2, 0, 3, 1, "walk", "9" }, { 2, 1, 3, 1, "run", "2" },
        { 3, 0, 3, 1, "rest", "0" },
    }, { agents = 2 })
    local plan = { choose = first_choice }
    local strategy = mssp.strategy(instance, { plans = { plan, plan }, rows = {
        { states = { 0, 0 }, choices = { "ask", false } },
        { states = { 1, 0 }, choices = { "ferry", "road" } },
        { states = { 2, 0 }, choices = { "run", "road" }, progress = { 0, 2 } },
    } })
    t.contains(unwrapped(instance, strategy),
        "ask to state 1 [75%], ferry to state 2, run to state 3, arrive after 3 minutes.")
    t.contains(unwrapped(instance, strategy), "road to state 3, by then another agent has arrived")
    local sheet = mssp.format_strategy(instance, strategy, "csv")
    t.contains(sheet, ",,,1,minutes,,0,0,road,,1\n")
    t.contains(sheet, "\ntable,1,2,,,,,,0,,,,1\n")
    local graph = mssp.format_strategy(instance, strategy, "dot")
    t.contains(graph, [[state 2: run\nstate 0: road, under way for 1 minutes]])
    t.contains(graph, [[ 0.75\nat once]])
    t.contains(graph, [[state 2\nstate 0", style=dashed]])
end)

t.case("a table is not left while its only free agent cannot arrive", function()
    local instance = timed(4, {
        { 0, 0, 1, 1, "stray", "1" }, { 0, 1, 2, 1, "road", "3" },
        { 1, 0, 1, 1, "stuck", "1" },
        { 2, 0, 3, 1, "walk", "9" }, { 2, 1, 3, 1, "run", "2" },
        { 3, 0, 3, 1, "rest", "0" },
    }, { agents = 2 })
    local plan = { choose = first_choice }
    t.contains(unwrapped(instance, mssp.strategy(instance, { plans = { plan, plan }, rows = {
        { states = { 0, 0 }, choices = { "stray", "road" } },
        { states = { 1, 2 }, choices = { false, "run" } },
    } })), "run to state 3, arrive after 5 minutes.")
end)

t.case("the graph of a solver's table meets each of its rows", function()
    local instance = assert(mssp.instance(assert(mssp.load(t.root .. "/examples/town.tra")),
        { agents = 3, reward = "minutes" }))
    local strategy = assert(mssp.solve(instance, { solver = "coorhit" })).strategy
    local graph, met, count = mssp.format_strategy(instance, strategy, "dot"), {}, 0
    for label in graph:gmatch('\n  n%d+ %[label="([^"]*)"%]') do
        local agents, has_free_agent = {}, false
        for line in label:gsub("\\n", "\n"):gmatch("[^\n]+") do
            agents[#agents + 1] = line
            has_free_agent = has_free_agent or not line:find("under way")
        end
        table.sort(agents)
        local row = table.concat(agents)
        count, met[row] = count + ((has_free_agent and not met[row]) and 1 or 0), true
    end
    assert(count > 1)
    t.equal(count, strategy:rows())
end)

t.case("a page has a time axis, and stays small over thousands of ticks", function()
    local instance = timed(2, { { 0, 0, 0, 0.999, "try", "0.001" }, { 0, 0, 1, 0.001, "try", "0" },
        { 1, 0, 1, 1, "rest", "0" } }, { agents = 2 })
    local page = mssp.report(instance, assert(mssp.solve(instance, { solver = "lp" })))
    t.contains(page, "<span>expected minutes</span>")
    t.contains(page, 'text-anchor="middle">Time (minutes)</text>')
    t.contains(page, 'text-anchor="middle">2</text>')
    t.contains(page, "ticks of 0.001 minutes")
    t.contains(page, "arrive at once (0.1% of trips go exactly so).")
    assert(#page < 60000 and not page:find("Not drawn"), page)
end)

t.case("a page says when its chart ends before most arrivals", function()
    local instance = timed(3, { { 0, 0, 1, 1, "on", "0.01" }, { 1, 0, 2, 1, "on", "50" },
        { 2, 0, 2, 1, "rest", "0" } }, { agents = 2, resolution = "0.00004" })
    t.contains(mssp.report(instance, assert(mssp.solve(instance, { solver = "lp" }))),
        "nobody has arrived is still 100%.")
end)

t.finish()
