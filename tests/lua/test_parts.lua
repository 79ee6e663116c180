local mssp = require "mssp"
local t = require "testing"

mssp.default_store = false
local fork = assert(mssp.load(t.fork("fork")))
local pair = assert(mssp.instance(fork, { agents = 2 }))
local city = assert(mssp.instance(assert(mssp.load(t.city)), { agents = 3 }))

local function taking(action)
    return { choose = function(state) return state == 0 and action or 0 end }
end

local function sum(curve)
    local total = 0
    for step = 0, #curve do
        total = total + curve[step]
    end
    return total
end

t.case("a model in code is the model in a file", function()
    local model = mssp.model {
        choices = { { from = 4, to = 5 }, { from = 0, action = "safe", to = 1 },
            { from = 0, action = "risky", to = { [2] = "1/2", [5] = 0.5, [3] = 0 } },
            { from = 1, to = 5 }, { from = 2, to = 3 }, { from = 3, to = 4 } },
        labels = { init = 0, goal = { 5 }, odd = function(state) return state % 2 == 1 end },
        variables = { at = function(state) return state end, done = function(s) return s == 5 end },
    }
    t.equal({ model:hash(), model:values(5), model:labelled("odd") },
        { fork:hash(), { at = 5, done = true }, { 1, 3, 5 } })
    t.raises("sum to 0.5", mssp.model, { choices = { { from = 0, to = { [0] = 0.5 } } } })
    t.raises("last state is 0", mssp.model, { states = 1, choices = { { from = 0, to = 1 } } })
    t.raises("in state 0", mssp.model, { states = 1, choices = {}, variables = { x = tostring } })
end)

t.case("a profile in code has its value and curves", function()
    local profile = mssp.profile(fork, { taking("safe"), taking("risky") })
    t.near(mssp.evaluate(pair, profile).value, 1.5)
    local joint, each = mssp.survival(pair, profile, 4)
    t.equal(joint, { [0] = 1, 0.5, 0, 0, 0 })
    t.equal(each[2], { [0] = 1, 0.5, 0.5, 0.5, 0 })
    t.equal(mssp.survival_bound(pair, 2), { [0] = 1, 0.25, 0 })
    local clocked =
        { choose = taking(0).choose, departures = { { step = 0, state = 0, choice = 1 } } }
    t.near(mssp.evaluate(pair, mssp.profile(fork, { clocked, clocked })).value, 1.75)
    t.raises("no action 'fly'", mssp.profile, fork, { taking("fly") })
    t.raises("list of 7", mssp.profile, fork, { { weights = { 1 } } })
end)

t.case("every solver's curve sums to its value, and lies above the bound", function()
    local bound = assert(mssp.survival_bound(city, 300))
    t.near(sum(bound), assert(mssp.solve(city, { solver = "lp" })).lower_bound)
    for _, solver in ipairs { "response", "autohit", "coorhit" } do
        local result = assert(mssp.solve(city, { solver = solver, steps = 50, epsilon = 1e-3 }))
        local joint, each = assert(mssp.survival(city, result.strategy, 300))
        t.near(sum(joint), result.value)
        t.equal(each == nil, result.strategy:is_coordinated())
        for step = 0, 300 do
            assert(bound[step] <= joint[step] + 1e-12)
        end
    end
end)

t.case("a best reply gains once, and may gamble on a dead end", function()
    local both_safe = mssp.profile(fork, { taking("safe"), taking("safe") })
    local replied, gained = mssp.best_reply(pair, both_safe, 2)
    t.equal({ gained, mssp.evaluate(pair, replied).value, replied:moves(1, 0)[1].choice },
        { true, 1.5, 0 })
    t.equal(select(2, mssp.best_reply(pair, replied, 1)), false)
    local trap = mssp.model { choices = { { from = 0, to = { [0] = 0.75, [1] = 0.25 } },
        { from = 0, to = { [1] = 0.8, [2] = 0.2 } } }, labels = { init = 0, goal = 1 } }
    local instance = mssp.instance(trap, { agents = 2 })
    replied = mssp.best_reply(instance, mssp.solve(instance, { solver = "lp" }).strategy, 1)
    assert(mssp.evaluate(instance, replied).value <= 1 + 0.2 * 3 + 1e-9)
end)

t.case("the gradient is that of the survival's sum", function()
    local logits = { { 0.3, -0.2, 0, 0, 0, 0, 0 }, { -1, 0.5, 0, 0, 0, 0, 0 } }
    local function objective()
        local profile = mssp.profile(fork, { { logits = logits[1] }, { logits = logits[2] } })
        return sum((mssp.survival(pair, profile, 2)))
    end
    local value, gradient = mssp.gradient(pair, logits, 3)
    t.near(value, objective(), 1e-12)
    logits[2][1] = logits[2][1] + 1e-6
    t.near(gradient[2][1], (objective() - value) / 1e-6, 1e-6)
    t.raises("list of 2", mssp.gradient, pair, { logits[1] }, 3)
end)

t.case("a solver never ends worse than its start", function()
    local response = assert(mssp.solve(city))
    local autohit = assert(mssp.solve(city, { solver = "autohit", init = "random", steps = 30 }))
    for _, start in ipairs { response, autohit } do
        for _, solver in ipairs { "response", "autohit", "coorhit" } do
            local result = assert(mssp.solve(city,
                { solver = solver, start = start, steps = 5, effort = 0, epsilon = 1e-3 }))
            assert(result.value <= start.value * (1 + 1e-12), solver)
            t.near(mssp.evaluate(city, result.strategy).value, result.value)
        end
    end
    t.raises("takes no start", mssp.solve, city, { solver = "lp", start = response })
    t.raises("without a clock", mssp.solve, city, { solver = "exhaustive", start = response })
    t.fails("model", mssp.solve(pair, { start = response }))
end)

t.case("autohit descends from its start, and any start suits an exact solve", function()
    local mixed = { weights = { 0.5, 0.5, 1, 1, 1, 1, 1 } }
    local start = mssp.profile(fork, { taking("safe"), mixed })
    t.near(mssp.solve(pair, { solver = "autohit", start = start, steps = 3 }).value, 1.5)
    t.equal(mssp.solve(pair, { solver = "coorhit", start = start, exact = true }).exact, "3/2")
    local table_start = mssp.solve(pair, { solver = "coorhit" })
    t.equal(mssp.solve(pair, { solver = "coorhit", start = table_start, exact = true }).exact,
        "3/2")
    t.raises("coordinated", mssp.solve, pair, { start = table_start })
end)

t.case("the start is in the cache key", function()
    local function cached(action)
        local start = action and mssp.profile(fork, { taking(action), taking(action) })
        return mssp.solve(pair, { store = "s.db", start = start }).cached
    end
    t.equal({ cached(), cached("safe"), cached("risky"), cached("safe") },
        { false, false, false, true })
end)

t.case("a part that is stopped says so", function()
    t.fails("interruption",
        mssp.survival_bound(city, 100000, { progress = function() return true end }))
end)

t.finish()
