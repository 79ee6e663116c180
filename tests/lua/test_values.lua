local mssp = require "mssp"
local t = require "testing"

local STATES = 7

--- State 0 is the target. With `has_dead_end`, the last state only loops.
local function random_model(has_dead_end)
    local choices = { { from = 0, to = 0 } }
    for from = 1, STATES - 1 do
        for _ = 1, math.random(2, 3) do
            local chance = math.random(50, 950)
            local is_dead = has_dead_end and from == STATES - 1
            choices[#choices + 1] = is_dead and { from = from, to = from, duration = 1 } or {
                from = from,
                branches = {
                    { state = math.random(0, from - 1), probability = chance .. "/1000",
                        duration = math.random(1, 9) / 2 },
                    { state = math.random(1, STATES - 1), probability = 1000 - chance .. "/1000",
                        duration = math.random(0, 9) / 2 },
                },
            }
        end
    end
    return mssp.model { choices = choices, labels = { goal = 0 } }
end

local function same(got, expected)
    assert(got == expected or math.abs(got - expected) <= 1e-8 * math.min(got, expected),
        ("%.17g, not %.17g"):format(got, expected))
end

local function place(model, question, agents, from)
    local spec = { agents = agents, from = from }
    for key, value in pairs(question) do
        spec[key] = value
    end
    return assert(mssp.instance(model, spec))
end

local function solve(instance)
    local solver = instance:agents() > 1 and "lp" or nil
    return assert(mssp.solve(instance, { solver = solver, store = false }))
end

--- Calls `check(values, state, one agent's result, three agents' result)` for many starts.
local function for_random_starts(question, check)
    for seed = 1, 8 do
        math.randomseed(seed)
        local model = random_model(seed % 3 == 0)
        question.reward = seed % 2 == 0 and "time" or nil
        local values = assert(mssp.values(place(model, question, 3, 0)))
        assert(values.error < 1e-9)
        for state = 0, STATES - 1 do
            check(values, state, solve(place(model, question, 1, state)),
                solve(place(model, question, 3, state)))
        end
    end
end

local function agrees(values, state, alone, together)
    same(values.optimum[state], alone.value)
    same(values.baseline[state], together.baseline)
    same(values.floor[state], together.coordinated_bound)
end

t.case("every start has the values of a solve from there", function()
    for_random_starts({}, agrees)
    for_random_starts({ avoid = { 0, 3 } }, agrees)
end)

t.case("the same under a cap that is no multiple of the tick", function()
    for_random_starts({ cap = 7.3 }, agrees)
end)

t.case("the same for a deadline", function()
    for_random_starts({ deadline = 6.2 }, agrees)
end)

t.case("rounded durations leave the true values between the floor and the baseline", function()
    for _, question in ipairs { {}, { cap = 7.3 }, { deadline = 6.2 } } do
        for seed = 1, 6 do
            math.randomseed(seed)
            local model = random_model(seed % 3 == 0)
            question.reward, question.resolution = "time", nil
            local exact = assert(mssp.values(place(model, question, 3, 0)))
            question.resolution = 0.13
            local rounded = assert(mssp.values(place(model, question, 3, 0)))
            for state = 1, STATES - 1 do
                local best = assert(mssp.solve(place(model, { reward = "time", cap = question.cap,
                    deadline = question.deadline }, 3, state), { store = false }))
                assert(rounded.floor[state] <= exact.floor[state] * (1 + 1e-9))
                assert(rounded.baseline[state] >= best.lower_bound * (1 - 1e-9))
                assert(rounded.optimum[state] >= exact.optimum[state] * (1 - 1e-9))
                if not question.cap and not question.deadline then
                    same(rounded.optimum[state], exact.optimum[state])
                    assert(rounded.floor[state] >= 0.7 * exact.floor[state])
                end
            end
        end
    end
end)

t.case("untidy durations need no resolution", function()
    local model = mssp.model { labels = { goal = 0 }, choices = { { from = 0, to = 0 },
        { from = 1, branches = { { state = 0, probability = 0.5, duration = math.pi },
            { state = 0, probability = 0.5, duration = math.exp(2) } } },
        { from = 1, to = 0, duration = 1e12 } } }
    local values = assert(mssp.values(place(model, { reward = "time" }, 2, 1)))
    local expected = 0.75 * math.pi + 0.25 * math.exp(2)
    same(values.optimum[1], (math.pi + math.exp(2)) / 2)
    assert(values.floor[1] <= expected and expected <= values.baseline[1])
    assert(values.baseline[1] - values.floor[1] < 0.02 * expected)
end)

t.case("under a deadline they are points of the survival curves", function()
    for seed = 1, 8 do
        math.randomseed(seed)
        local model, reward = random_model(), seed % 2 == 0 and "time" or nil
        local values = assert(mssp.values(place(model, { reward = reward, deadline = 6.2 }, 3, 0)))
        for state = 1, STATES - 1 do
            local alone = place(model, { reward = reward }, 1, state)
            local ticks = math.floor(6.2 / alone:tick())
            local best = mssp.survival_bound(alone, ticks)[ticks]
            local usual = mssp.survival(alone, solve(alone).strategy, ticks)[ticks]
            same(values.optimum[state], best)
            same(values.baseline[state], usual ^ 3)
            same(values.floor[state], best ^ 3)
        end
    end
end)

t.case("a slow tail is summed as a series", function()
    local model = mssp.model { labels = { goal = 0 }, choices = { { from = 0, to = 0 },
        { from = 1, to = 2 }, { from = 2, to = { [0] = 1e-7, [1] = 0.9999999 } } } }
    local values = assert(mssp.values(place(model, {}, 2, 1)))
    local expected = 2 / (2e-7 - 1e-14)
    assert(values.error < 1e-9)
    same(values.baseline[1], expected)
    same(values.floor[1], expected)
    same(values.floor[2], expected - 1)
end)

t.case("what has no such values is refused", function()
    local model = random_model()
    t.fails("confidence", mssp.values(place(model, { confidence = 0.5 }, 2, 1)))
    t.fails("infinite deadline", mssp.values(place(model, { deadline = "inf" }, 2, 1)))
    t.fails("fewer than", mssp.values(place(model, { cap = 1e30 }, 2, 1)))
    t.fails("share their targets", mssp.values(assert(mssp.instance(model,
        { agents = { { from = 1, to = 0 }, { from = 1, to = 2 } } }))))
    t.equal(mssp.values(place(model, { to = "true" }, 2, 1)).floor[3], 0)
end)

t.finish()
