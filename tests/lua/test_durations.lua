local mssp = require "mssp"
local t = require "testing"

mssp.default_store = false

local function plan_of(action)
    return { choose = function(state) return state == 0 and action or 0 end }
end

-- The road takes 3. The ferry takes 1/2 or 13/2 with equal chances, so two agents need 7/4.
local function crossing()
    return mssp.model {
        choices = {
            { from = 0, action = "road", to = 1, duration = 3, rewards = { toll = 2 } },
            { from = 0, action = "ferry", branches = {
                { state = 1, probability = 0, duration = 99 },
                { state = 1, probability = "1/2", duration = 0.5 },
                { state = 1, probability = "1/2", duration = "13/2" } } },
        },
        labels = { init = 0, goal = 1 },
    }
end

local function timed(agents, resolution)
    return assert(mssp.instance(crossing(),
        { agents = agents, reward = "time", resolution = resolution }))
end

t.case("a model keeps the rewards of states, choices, successors and branches", function()
    local model = mssp.model {
        choices = { { from = 1, to = 2, duration = "1/3" }, { from = 0, to = 1 },
            { from = 0, to = { [0] = 0, [1] = 0.25, [2] = 0.75 },
                duration = { [0] = 1, [2] = 4 } } },
        state_rewards = { time = { [0] = 0.1 }, fuel = function(state) return state end, rent = 7 },
    }
    t.equal(model:rewards(), { "fuel", "rent", "time" })
    t.equal({ model:state_reward(0, "time") }, { 0.1, "1/10" })
    t.equal({ model:state_reward(2, 1), (model:state_reward(1, "rent")) }, { 2, 7 })
    t.equal(model:branches(1, 0, "time")[1].exact_reward, "1/3")
    t.equal(model:branches(0, 1, "time")[1].duration, 0.1)
    t.equal(model:branches(0, 1, "time")[2],
        { state = 2, probability = 0.75, reward = 4, exact_reward = "4", duration = 4.1 })
    t.equal(model:branches(0, 1)[2].duration, 1)
    t.equal({ model:duration_range("time") }, { 0, 4.1 })
    t.equal(model:find_reward("time"), 3)
    t.fails("fuel", model:find_reward(4))
    t.equal({ #crossing():branches(0, 1), #crossing():successors(0, 1) }, { 2, 1 })
end)

t.case("rewards that make no sense raise", function()
    local function refused(part, choice)
        choice.from = 0
        t.raises(part, mssp.model, { choices = { choice } })
    end
    refused("no transition to state 0", { to = 1, duration = { [0] = 1 } })
    refused("number or a string", { to = 1, duration = true })
    refused("soon", { to = 1, duration = "soon" })
    refused("only one", { to = 1, duration = 1, rewards = { time = 2 } })
    refused("need names", { to = 1, rewards = { 2 } })
    refused("either", { to = 1, branches = {} })
    refused("both", { duration = 1, branches = { { state = 1, probability = 1, duration = 2 } } })
    t.raises("no reward", crossing().state_reward, crossing(), 0, "fuel")
end)

t.case("the reward is part of an instance", function()
    local steps, minutes = assert(mssp.instance(crossing())), timed(1)
    t.equal({ steps:tick(), steps:unit(), steps:reward(), steps:clock() }, { 1, "steps" })
    t.equal({ minutes:tick(), minutes:unit(), minutes:reward(), minutes:clock().tick },
        { 0.5, "time units", 1, "1/2" })
    assert(steps:hash() ~= minutes:hash() and not minutes:is_rounded())
    t.equal(assert(mssp.instance(crossing(), { reward = 1 })):hash(), minutes:hash())
    t.equal({ timed(1, 0.4):resolution(), timed(1, "2/5"):is_rounded() }, { "2/5", true })
    t.fails("toll", mssp.instance(crossing(), { reward = "fuel" }))
    t.raises("needs a reward", mssp.instance, crossing(), { resolution = 1 })
    t.raises("positive", timed, 1, 0)
end)

t.case("results are in the reward's unit", function()
    local result = assert(mssp.solve(timed(2)))
    t.near(result.value, 1.75)
    t.equal({ result.reward, result.tick, result.rounding }, { "time", 0.5, 0 })
    t.equal(mssp.verdict(result, "1.8"), "yes")
    t.equal(assert(mssp.solve(assert(mssp.instance(crossing())))).reward, nil)
    local rounded = assert(mssp.solve(timed(2, 0.4)))
    assert(rounded.rounding > 0 and rounded.lower_bound <= 1.75 and rounded.value >= 1.75)
end)

t.case("a comparison goes on without coorhit if that needs a resolution", function()
    local untidy = mssp.model { labels = { init = 0, goal = 1 }, choices = {
        { from = 0, to = 1, duration = 3.14159265 }, { from = 0, to = 1, duration = 4.6692016 } } }
    local pair = assert(mssp.instance(untidy, { agents = 2, reward = "time" }))
    local results = mssp.compare(pair, { steps = 1 }).results
    t.near(results[4].value, 3.14159265, 0.01)
    t.contains(results[5].error, "resolution")
end)

t.case("a script's plans count the ticks of their instance", function()
    local ferry_first = plan_of("road")
    ferry_first.departures = { { step = 0, state = 0, choice = 1 } }
    local profile = mssp.strategy(timed(2), { plans = { plan_of("road"), ferry_first } })
    t.equal(profile:clock(), timed(2):clock())
    t.near(assert(mssp.evaluate(timed(2), profile)).value, 1.75)
    t.fails("ticks of 1/2", mssp.evaluate(timed(2, 0.25), profile))
    t.equal(mssp.strategy(timed(1), { plans = { plan_of("road") } }):clock(), nil)
end)

t.case("a timed table is built and read back", function()
    local road = plan_of("road")
    local function with_rows(instance, ...)
        return mssp.strategy(instance, { plans = { road, road }, rows = { ... } })
    end
    local strategy = with_rows(timed(2), { states = { 0, 0 }, choices = { "road", "ferry" } },
        { states = { 0, 0 }, choices = { "road", "ferry" }, progress = { 0, 2 } })
    assert(strategy:is_timed())
    t.equal({ strategy:row(2) }, { { 0, 0 }, { 0, 1 }, { 0, 2 } })
    t.equal(strategy:lookup({ 0, 0 }, { 2, 0 }, { 1 }), { 1, 0 })
    t.equal(strategy:lookup({ 0, 0 }, { 3, 0 }, { 1 }), nil)
    t.raises("under way", strategy.lookup, strategy, { 0, 0 }, { 2, 0 }, {})

    local steps = assert(mssp.instance(crossing(), { agents = 2 }))
    assert(not with_rows(steps, { states = { 0, 0 }, choices = { 0, 1 } }):is_timed())
    t.raises("with a reward", with_rows, steps, { states = { 0, 0 }, choices = { 0, false } })
    t.raises("for 2 agents", with_rows, steps, { states = { 0 }, choices = { 0 } })
end)

-- The ferry of crossing(), beside a closed road that only a penalty keeps agents off.
local function with_closed_road(penalty, chance_of_detour)
    return mssp.model { labels = { init = 0, goal = 1 }, choices = {
        { from = 0, to = 1, duration = 3 },
        { from = 0, branches = { { state = 1, probability = 0.5, duration = 0.5 },
            { state = 1, probability = 0.5 - chance_of_detour, duration = 6.5 },
            { state = 2, probability = chance_of_detour, duration = 6.5 } } },
        { from = 0, to = 2, duration = 0.5 },
        { from = 2, to = 1, duration = penalty } } }
end

t.case("a huge duration that no good plan needs leaves the tick alone", function()
    for _, penalty in ipairs { 1e9, 1e15, 1e30 } do
        local instance = assert(mssp.instance(with_closed_road(penalty, 0),
            { agents = 2, reward = "time" }))
        local result = assert(mssp.solve(instance))
        t.near(result.value, 1.75)
        t.equal(result.status, "optimal")
    end
end)

t.case("a plan that takes such a move is not valued too low", function()
    local instance = assert(mssp.instance(with_closed_road(1e15, 1e-3),
        { agents = 2, reward = "time" }))
    local by_ferry = mssp.strategy(instance, { plans = { plan_of(1), plan_of(1) } })
    local found = assert(mssp.evaluate(instance, by_ferry, { time_limit = 0.1 }))
    assert(found.value >= 1e15 * 1e-6, found.value)
    t.near(assert(mssp.solve(instance)).value, 1.75)
end)

t.finish()
