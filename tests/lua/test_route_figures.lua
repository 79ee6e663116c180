-- A figure of routes must be true of every agent that it names, and must not pass a loss off as a delay.
local mssp = require "mssp"
local t = require "testing"

local lines = require "mssp.report.routes.lines" -- which mssp makes known
local visits = require "mssp.report.routes.visits"

mssp.default_store = false

local function words(instance, strategy, options)
    local svg = assert(mssp.figure(instance, strategy, options))
    return (svg:gsub("<[^>]*>", " "):gsub("%s+", " "))
end

local function lacks(text, part)
    assert(not text:find(part, 1, true), text)
end

-- The first choice everywhere, but the second in `state` at these steps.
local function plan(state, ...)
    local departures = {}
    for i, step in ipairs { ... } do
        departures[i] = { step = step, state = state, choice = 1 }
    end
    return { choose = function() return 0 end, departures = departures }
end

-- A send fails after 1 or 5 ticks, and then there is a choice.
local function sender(agents)
    return assert(mssp.instance(mssp.model {
        choices = {
            { from = 0, action = "send", branches = {
                { state = 2, probability = 0.5, duration = 1 },
                { state = 1, probability = 0.25, duration = 1 },
                { state = 1, probability = 0.25, duration = 5 } } },
            { from = 1, action = "wire", to = 2, duration = 7 },
            { from = 1, action = "radio", to = 2, duration = 9 },
            { from = 2, action = "rest", to = 2 },
        },
        variables = { x = function(state) return 3 * state end,
            y = function(state) return state % 2 end },
    }, { from = 0, to = 2, agents = agents, reward = "time" }))
end

t.case("agents with one route and different fallbacks are told apart", function()
    local instance, radio = sender(4), plan(1, 1, 5)
    local strategy = mssp.strategy(instance, { plans = { radio, plan(), radio, plan(1, 1, 3, 5) } })
    local graph = words(instance, strategy, { map = false })
    t.contains(graph, "Agents 1, 3-4 Agent 2 Baseline")
    lacks(graph, "different plans") -- those of agents 3 and 4 differ only where nobody gets to
    lacks(graph, "left out")
    lacks(graph, "several actions")
    local admission = "Agents 1-4 share a line, but follow 3 different plans after a failure."
    t.contains(words(instance, strategy), admission)
    t.contains(mssp.report(instance, strategy), admission)
    t.contains(mssp.report(instance, strategy), "<span>expected time</span>")
    t.contains(mssp.figure(instance, strategy, { format = "csv" }), "\nstrategy,1-4,3,0,0,send,")
end)

t.case("a fallback is the move at each time at which the agent can be there", function()
    local instance = sender(1)
    local function graph(...)
        local strategy = mssp.strategy(instance, { plans = { plan(1, ...) } })
        return words(instance, strategy, { map = false })
    end
    lacks(graph(0, 2, 3, 4, 6), "radio")
    lacks(graph(1, 5), "wire")
    for _, part in ipairs { "radio", "wire", "several actions, the choice depends on the time" } do
        t.contains(graph(5), part)
    end
end)

local function random_instance(states, agents)
    local choices = { { from = states, to = states } }
    for i = 0, 2 * states - 1 do
        local on, other = math.random(i // 2 + 1, states), math.random(0, states)
        choices[#choices + 1] = { from = i // 2, action = "a" .. i % 2, branches = {
            { state = on, probability = 0.6, duration = math.random(2) },
            { state = other, probability = 0.4, duration = math.random(0, 3) } } }
    end
    return assert(mssp.instance(mssp.model { choices = choices },
        { from = 0, to = states, agents = agents, reward = "time", resolution = 1 }))
end

-- The set of the agent's possible moves, as "from action to".
local function possible_moves(instance, strategy, agent)
    local model, found, seen = instance:model(), {}, {}
    local function visit(state, step)
        if not (seen[state .. " " .. step] or instance:is_target(agent, state)) then
            seen[state .. " " .. step] = true
            local choice = strategy:moves(agent, state, step)[1].choice
            for _, branch in ipairs(model:branches(state, choice, "time")) do
                found[("%d a%d %d"):format(state, choice, branch.state)] = true
                visit(branch.state, math.min(step + math.floor(branch.duration), 10))
            end
        end
    end
    visit(0, 0)
    return found
end

local function check_line(instance, strategy, graph, route)
    for _, agent in ipairs(route.agents) do
        local possible = possible_moves(instance, strategy, agent)
        for _, edge in ipairs(graph.edges) do
            for _, user in ipairs(edge.users) do
                local move = ("%d %s %d"):format(edge.from, edge.action, edge.to)
                if user.line == route.line then
                    assert(possible[move], move)
                    possible[move] = nil
                end
            end
        end
        assert(graph.is_partial or not next(possible), next(possible))
    end
end

t.case("each arrow is a move of all its agents, and what is left out is admitted", function()
    math.randomseed(1)
    local split, whole = 0, 0
    for round = 1, 60 do
        local states, plans = 2 + round % 4, {}
        local instance = random_instance(states, 1 + round % 15)
        for agent = 1, instance:agents() do
            plans[agent] = plan(math.random(0, states - 1), math.random(0, 2), math.random(3, 6))
        end
        local strategy = mssp.strategy(instance, { plans = plans })
        local routes =
            lines.drawn(lines.of { instance = instance, result = { strategy = strategy } })
        local graph, named = visits.of(instance, routes, 14), 0
        for _, route in ipairs(graph.lines) do
            check_line(instance, strategy, graph, route)
            named = named + #route.agents
        end
        t.equal(named, instance:agents())
        split = split + (#graph.lines > #routes and 1 or 0)
        whole = whole + (graph.is_partial and 0 or 1)
    end
    assert(split > 5 and whole > 5)
end)

t.case("fallbacks for which the colours do not suffice are left out, and admitted", function()
    local choices = { { from = 0, action = "send", to = { 0.5, 0.5 } }, { from = 2, to = 2 } }
    local plans = {}
    for agent = 1, 10 do
        choices[agent + 2] = { from = 1, action = "way" .. agent, to = 2 }
        plans[agent] = { choose = function(state) return state == 1 and agent - 1 or 0 end }
    end
    local instance = assert(mssp.instance(mssp.model { choices = choices },
        { from = 0, to = 2, agents = 10 }))
    local graph = words(instance, mssp.strategy(instance, { plans = plans }))
    t.contains(graph, "-10 share a line, but follow")
    t.contains(graph, "are left out")
end)

-- States 0 to 2 are a row of places, `spacing` apart. The second move may end in state 3, at `lost_at`.
local function risky(spacing, lost_at, spec)
    local positions = { [0] = { 0, 0 }, { 1, 0 }, { 2, 0 }, lost_at }
    spec.from, spec.to, spec.cap = 0, spec.to or 2, 9
    local instance = assert(mssp.instance(mssp.model {
        choices = { { from = 0, to = 1 }, { from = 1, to = { [2] = 0.7, [3] = 0.3 } },
            { from = 2, to = 2 }, { from = 3, to = 3 } },
        variables = { x = function(state) return spacing * positions[state][1] end,
            y = function(state) return spacing * positions[state][2] end },
    }, spec))
    return words(instance, mssp.strategy(instance, { plans = { plan() } }))
end

t.case("a loss has its own mark and is no delay, on grids and on roads", function()
    for _, spacing in ipairs { 1, 10 } do
        local in_place, pit = risky(spacing, { 1, 0 }, {}), risky(spacing, { 1, 1 }, {})
        t.contains(in_place, "Risk of being lost (30%)")
        lacks(in_place, "delay")
        lacks(in_place, "Dead end")
        t.contains(pit, "Risk of being lost (30%) Dead end")
        t.contains(risky(spacing, { 1, 1 }, { avoid = 3 }), "lost (30%) State to avoid")
        t.contains(risky(spacing, { 1, 1 }, { to = 3 }), "lost (70%) Dead end")
        lacks(risky(spacing, { 1, 1 }, { to = { 2, 3 } }), "lost")
        lacks(risky(spacing, { 1, 1 }, { to = 1 }), "Dead end") -- it lies beyond the target
    end
end)

t.finish()
