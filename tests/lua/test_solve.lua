local mssp = require "mssp"
local t = require "testing"

mssp.default_store = false
local fork = assert(mssp.load(t.fork("fork")))
local pair = assert(mssp.instance(fork, { agents = 2 }))
local city = assert(mssp.instance(assert(mssp.load(t.city)), { agents = 5 }))

t.case("a result has its value, bounds and strategy", function()
    local result = assert(mssp.solve(pair))
    t.near(result.value, 1.5)
    t.near(result.lower_bound, 1.5)
    t.near(result.baseline, 2)
    t.near(result.gap, result.value / result.lower_bound - 1)
    t.equal({ result.solver, result.cached }, { "response", false })
    local strategy = result.strategy
    t.equal(strategy:moves(1, 0)[1].choice + strategy:moves(2, 0)[1].choice, 1)
    t.equal(strategy:lookup({ 0, 0 }), nil)
end)

t.case("a saved strategy keeps its value, which simulation confirms", function()
    for _, solver in ipairs { "response", "autohit", "coorhit" } do
        local result = assert(mssp.solve(pair, { solver = solver }))
        assert(result.strategy:save("strategy.json"))
        local strategy <close> = assert(mssp.load_strategy("strategy.json", fork))
        t.equal(strategy:is_coordinated(), solver == "coorhit")
        t.near(assert(mssp.evaluate(pair, strategy)).value, result.value)
        local sample = assert(mssp.simulate(pair, strategy, { runs = 4000, seed = 7 }))
        t.near(sample.mean, result.value, 5 * sample.standard_error)
        t.fails("model", mssp.evaluate(city, strategy))
        t.fails("model", mssp.load_strategy("strategy.json", city:model()))
    end
end)

t.case("the store serves the same question only", function()
    local store <close> = assert(mssp.open_store("cache.db"))
    local first = assert(mssp.solve(pair, { store = store }))
    local second = assert(mssp.solve(pair, { store = "cache.db", threads = 1 }))
    t.equal({ first.cached, second.cached }, { false, true })
    t.equal(second.value, first.value)
    t.equal(assert(mssp.solve(pair, { store = store, solver = "lp" })).cached, false)
    t.fails("absent/cache.db", mssp.solve(pair, { store = "absent/cache.db" }))
end)

local function endless(progress)
    return { solver = "autohit", steps = 1e9, progress = progress, store = "limit.db" }
end

t.case("a callback stops the solver, and that result is not served again", function()
    local floor = assert(mssp.solve(city, { solver = "lp" })).lower_bound
    local attained = assert(mssp.solve(city)).value
    for _ = 1, 2 do
        local result = assert(mssp.solve(city, endless(function(progress)
            return type(progress.phase) == "string"
        end)))
        t.equal({ result.status, result.cached }, { "limit", false })
        t.near(result.lower_bound, floor)
        assert(result.lower_bound < attained - 0.1)
        t.near(assert(mssp.evaluate(city, result.strategy)).value, result.value)
    end
end)

t.case("a callback's error reaches the caller, and it cannot close what is in use", function()
    t.raises("enough", mssp.solve, city, endless(function()
        error("enough")
    end))
    t.raises("in use", mssp.solve, city, endless(function()
        city:close()
    end))
    t.equal(city:agents(), 5)
end)

t.case("options come from one table, and bad ones raise", function()
    local defaults = {}
    for _, option in ipairs(mssp.options()) do
        defaults[option.name] = option.default
    end
    t.equal(defaults.solver, "response")
    t.near(assert(mssp.solve(pair, defaults)).value, 1.5)
    t.raises("stesp", mssp.solve, pair, { stesp = 1 })
    t.raises("coorhit", mssp.solve, pair, { solver = "magic" })
    t.raises("epsilon", mssp.solve, pair, { epsilon = -1 })
    t.raises("progress", mssp.solve, pair, { progress = 1 })
    t.raises("mssp.Instance", mssp.solve, fork)
end)

t.finish()
