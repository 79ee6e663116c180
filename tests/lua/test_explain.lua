local mssp = require "mssp"
local t = require "testing"

local function explain(model, spec, options)
    local instance <close> = assert(mssp.instance(model, spec))
    return mssp.explain(instance, assert(mssp.solve(instance, options)).strategy)
end

local function chain(content)
    return assert(mssp.load(t.write("chain.tra", content)))
end

mssp.default_store = false
local fork = assert(mssp.load(t.fork("fork")))

t.case("agents that act alike are grouped, and repeats counted", function()
    local city = assert(mssp.generate.city { length = 30, congestion = 0 })
    t.contains(explain(city, { agents = 4 }), "Agents 1-4, from (x=1, y=3):\n")
    t.contains(explain(city, { agents = 4 }), " x29 to (x=30), arrive.")
end)

t.case("the route takes the best outcome, however unlikely", function()
    local model = chain("4 6\n0 0 0.9\n0 1 0.07\n0 2 0.03\n1 0 1\n2 3 1\n3 3 1\n")
    t.contains(explain(model, { from = 0, to = 3 }), "step x2 to state 3 [3%], arrive after 2")
    t.contains(explain(model, { from = 0, to = 3 }), "[90%]: stay, and try again. Or [7%]:")
    t.contains(explain(model, { from = 3, to = 0 }), "no target is reached")
    t.contains(explain(model, { from = 3, to = 3 }), "already on a target")
end)

t.case("a long route is shortened", function()
    local lines = { "41 41 41" }
    for state = 0, 40 do
        lines[#lines + 1] = ("%d 0 %d 1 a%d"):format(state, math.min(state + 1, 40), state)
    end
    local text = explain(chain(table.concat(lines, "\n") .. "\n"), { from = 0, to = 40 })
    t.contains(text, "... 30 more moves to state 37,")
    t.contains(text, "a39 to state 40,")
end)

t.case("a coordinated strategy is shown as one run", function()
    local text = explain(fork, { agents = 2 }, { solver = "coorhit" })
    t.contains(text, "react to each other")
    t.contains(text, "safe to (at=1)")
    t.contains(text, "risky to (")
end)

t.case("a route gives the chance of each choice", function()
    local instance = assert(mssp.instance(fork))
    local strategy = assert(mssp.solve(instance)).strategy
    t.equal(mssp.route(instance, strategy, 1), {
        { state = 0, choice = 0, chance = 1.0, successor = 1, step = 0, probability = 1 },
        { state = 1, choice = 0, chance = 1.0, successor = 5, step = 1, probability = 1 },
        ending = "target",
    })
end)

t.finish()
