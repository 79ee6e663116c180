-- Routes, their chances, and what follows a failure.
local mssp = require "mssp"
local t = require "testing"

mssp.default_store = false

--- Each choice is { state, action, successor, probability, successor, probability, ... }.
local function model_of(choices)
    local built = {}
    for i, choice in ipairs(choices) do
        built[i] = { from = choice[1], action = choice[2], branches = {} }
        for at = 3, #choice, 2 do
            table.insert(built[i].branches, { state = choice[at], probability = choice[at + 1] })
        end
    end
    return mssp.model { choices = built }
end

local function first_choice()
    return 0
end

local function words(instance, strategy)
    return (mssp.explain(instance, strategy):gsub("%s+", " "))
end

-- The radio reaches the goal, 4, once in four times. Otherwise the agent is back in 0 after a pause.
local RADIO = model_of {
    { 0, "hop", 2, 1 }, { 0, "radio", 1, 0.75, 3, 0.25 },
    { 1, "pause", 0, 1 }, { 1, "sleep", 1, 1 },
    { 2, "hop", 3, 1 },
    { 3, "hop", 4, 1 },
    { 4, "rest", 4, 1 },
}

t.case("a gamble is shown succeeding, whatever the agent does after a failure", function()
    local instance = assert(mssp.instance(RADIO, { agents = 2, from = 0, to = 4 }))
    local once = { choose = first_choice, departures = { { step = 0, state = 0, choice = 1 } } }
    local always = { choose = function(state) return state == 0 and 1 or 0 end }
    local strategy = mssp.strategy(instance, { plans = { once, always } })
    for agent = 1, 2 do
        local leg = mssp.route(instance, strategy, agent)[1]
        t.equal({ leg.choice, leg.chance, leg.successor, leg.probability }, { 1, 1, 3, 0.25 })
    end
    t.equal(mssp.route(instance, strategy, 2)[1].others, { {
        successor = 1, probability = 0.75, is_worse = true,
        sequel = { ending = "rejoins", rejoins = 1,
            { state = 1, step = 1, choice = 0, chance = 1, successor = 0, probability = 1 } } } })
    local said = words(instance, strategy)
    t.contains(said, "Agents 1-2, from state 0: radio to state 3 [25%], hop to state 4, "
        .. "arrive after 2 steps (25% of trips go exactly so).")
    t.contains(said, "Agent 1: If radio fails in state 0 [75%]: end up in state 1, "
        .. "pause to state 0, hop x2 to state 3, and go on along the route.")
    t.contains(said, "Agent 2: If radio fails in state 0 [75%]: end up in state 1, "
        .. "pause to state 0, and try again.")
end)

t.case("a failure may be a dead end, an avoided state, or too late", function()
    local model = model_of {
        { 0, "jump", 1, 0.9, 2, 0.1 }, { 1, "climb", 2, 1 }, { 2, "walk", 3, 1 },
        { 3, "rest", 3, 1 },
    }
    local function said(spec)
        spec.from, spec.to = 0, spec.to or 3
        local instance = assert(mssp.instance(model, spec))
        return words(instance, mssp.strategy(instance, { plans = { { choose = first_choice } } }))
    end
    t.contains(said { deadline = 3 }, "climb to state 2, and go on along the route.")
    t.contains(said { deadline = 2 }, "walk to state 3, by then it is too late.")
    t.contains(said { avoid = 1 }, "[90%]: end up in state 1, which is to be avoided.")
    t.contains(said { to = 1 }, "[10%]: end up in state 2, no target is reached from there.")
end)

t.case("under a table, a failure says what the other agents then do", function()
    local instance = assert(mssp.instance(RADIO, { agents = 2, from = 0, to = 4 }))
    local plan = { choose = first_choice }
    local strategy = mssp.strategy(instance, { plans = { plan, plan }, rows = {
        { states = { 0, 0 }, choices = { "radio", "hop" } },
        { states = { 3, 2 }, choices = { "hop", "hop" } },
        { states = { 1, 2 }, choices = { "sleep", "hop" } },
        { states = { 1, 3 }, choices = { "sleep", "hop" } },
    } })
    t.contains(words(instance, strategy), "end up in state 1, sleep x2 in place, by then another "
        .. "agent has arrived. Agent 2 then goes from state 3: hop to state 4, arrive.")
    t.equal(mssp.route(instance, strategy, 1)[1].others[1].reactions[1].agent, 2)
end)

--- Layers of three states, with two choices that lead to the next layer. The last one is the target.
local function random_layers(layers)
    local choices = {}
    for state = 0, 3 * layers - 1 do
        local next_layer = state // 3 * 3 + 3
        for _, action in ipairs { "a", "b" } do
            local a, b = math.random(1, 7), math.random(1, 7)
            choices[#choices + 1] = { state, action, next_layer, a / 16, next_layer + 1, b / 16,
                next_layer + 2, (16 - a - b) / 16 }
        end
    end
    for state = 3 * layers, 3 * layers + 2 do
        choices[#choices + 1] = { state, "rest", state, 1 }
    end
    return model_of(choices)
end

--- The chance of going exactly along `legs`, as the library's own forward pass finds it: every other
--- outcome and choice is made to lead to a trap.
local function chance_by_survival(model, weights, legs)
    local choices, kept, trap = {}, {}, #legs + 1
    for i, leg in ipairs(legs) do
        for choice = 0, model:choice_count(leg.state) - 1 do
            local row = { i - 1, "c" .. choice }
            for _, edge in ipairs(model:successors(leg.state, choice)) do
                row[#row + 1] = choice == leg.choice and edge.state == leg.successor and i or trap
                row[#row + 1] = edge.probability
            end
            choices[#choices + 1] = row
            kept[#choices] = weights[model:first_choice(leg.state) + choice + 1]
        end
    end
    for state = #legs, trap do
        choices[#choices + 1], kept[#choices + 1] = { state, "rest", state, 1 }, 1
    end
    local line = assert(mssp.instance(model_of(choices), { from = 0, to = #legs }))
    local strategy = mssp.strategy(line, { plans = { { weights = kept } } })
    return 1 - assert(mssp.survival(line, strategy, #legs))[#legs]
end

t.case("`chance` is the rule's, `probability` the model's, their product the trip's", function()
    for seed = 1, 20 do
        math.randomseed(seed)
        local model, weights = random_layers(4), {}
        for state = 0, 11 do
            weights[2 * state + 1] = math.random(1, 7) / 8
            weights[2 * state + 2] = 1 - weights[2 * state + 1]
        end
        table.move({ 1, 1, 1 }, 1, 3, 25, weights)
        local instance = assert(mssp.instance(model, { from = 0, to = { 12, 13, 14 } }))
        local strategy = mssp.strategy(instance, { plans = { { weights = weights } } })
        local legs, product = mssp.route(instance, strategy, 1), 1
        for _, leg in ipairs(legs) do
            t.equal(leg.chance, weights[2 * leg.state + leg.choice + 1])
            t.equal(leg.probability + leg.others[1].probability + leg.others[2].probability, 1)
            product = product * leg.chance * leg.probability
        end
        t.near(product, chance_by_survival(model, weights, legs), 1e-14)
    end
end)

t.case("with memory, `chance` adds up the memory states that a choice may lead to", function()
    local model = model_of { { 0, "a", 1, 1 }, { 0, "b", 1, 1 }, { 1, "rest", 1, 1 } }
    local instance = assert(mssp.instance(model, { from = 0, to = 1 }))
    local strategy = mssp.strategy(instance, { plans = { { memory = 2,
        weights = { 0.25, 0.5, 1, 0, 0.125, 0.125, 0, 0, 1, 0, 0, 1 } } } })
    local leg = mssp.route(instance, strategy, 1)[1]
    t.equal({ leg.choice, leg.memory, leg.chance }, { 0, 1, 0.75 })
end)

t.case("a success is the outcome from which one agent's optimum is least", function()
    for seed = 1, 10 do
        math.randomseed(seed)
        local choices = { { 8, "rest", 8, 1 } }
        for state = 0, 7 do
            local onward = math.random(state + 1, 8)
            local back = math.random(0, onward - 1)
            table.insert(choices, #choices, { state, "try", onward, 0.25, back, 0.75 })
            table.insert(choices, #choices, { state, "walk", state + 1, 1 })
        end
        local model = model_of(choices)
        local function optimum(state)
            return assert(mssp.solve(mssp.instance(model, { from = state, to = 8 }))).value
        end
        local instance = assert(mssp.instance(model, { from = 0, to = 8 }))
        local strategy = mssp.strategy(instance, { plans = { { choose = first_choice } } })
        for _, leg in ipairs(mssp.route(instance, strategy, 1)) do
            local other = leg.others[1]
            assert(not other.is_worse or optimum(other.successor) > optimum(leg.successor), seed)
            assert(other.is_worse or math.abs(optimum(other.successor) - optimum(leg.successor))
                < 1e-6, seed)
        end
    end
end)

t.case("the text stays short for a long route and for a large fleet", function()
    local function lines(instance)
        local strategy = assert(mssp.solve(instance, { solver = "lp" })).strategy
        return select(2, mssp.explain(instance, strategy):gsub("\n", ""))
    end
    local city = assert(mssp.generate.city { length = 100, congestion = 0.5 })
    assert(lines(assert(mssp.instance(city))) < 12)
    local scattered = {}
    for state = 1, 40 do
        scattered[state] = { from = state }
    end
    assert(lines(assert(mssp.instance(city, { agents = scattered }))) < 150)
end)

t.finish()
