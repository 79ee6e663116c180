-- Calls every function of the API with arguments of every kind. Any may raise; none may crash, and
-- under a sanitizer none may leak.
local mssp = require "mssp"
local t = require "testing"

mssp.default_store = false
local CALLS_EACH = 250

local function fresh_values()
    local model = assert(mssp.load(t.fork("fork")))
    local instance = assert(mssp.instance(model, { agents = 2 }))
    local store = assert(mssp.open_store("s.db"))
    local result = assert(mssp.solve(instance, { store = store }))
    local closed = assert(mssp.load("fork.tra"))
    closed:close()
    local other = assert(mssp.instance(assert(mssp.generate.two_routes())))
    return { model, instance, result.strategy, store,
        mssp.formula { variables = 3, clauses = { { 1, 2, 3 } } },
        mssp.solve(instance, { solver = "coorhit" }).strategy, result, other, closed, io.stdout,
        0, 1, 2, -1, 1.5, 0 / 0, math.huge, math.maxinteger, math.mininteger, true, false,
        "", "goal", "x\0y", "csv", "SELECT ?", {}, { 0, 0 }, { {}, {} }, { -1, "a" },
        { progress = error },
        { choices = { { from = 0, to = { 1 } } } }, { start = result }, { time_limit = 1e-9 },
        error }
end

local function sorted_names(functions)
    local names = {}
    for name, value in pairs(functions) do
        names[#names + 1] = type(value) == "function" and name ~= "close" and name or nil
    end
    table.sort(names)
    return names
end

-- The first arguments are mostly right, or the later ones would never be looked at.
local function abuse(functions, values, likely)
    local returned, raised = 0, 0
    for _, name in ipairs(sorted_names(functions)) do
        for _ = 1, CALLS_EACH do
            local arguments, count = {}, math.random(0, 5)
            local sensible = likely[math.random(#likely)]
            for i = 1, count do
                arguments[i] = math.random(4) > 1 and sensible[i]
                    or values[math.random(#values + 1)]
            end
            local finished, message = pcall(functions[name], table.unpack(arguments, 1, count))
            assert(finished or not tostring(message):find("attempt to [^u]"), name .. ": "
                .. tostring(message))
            returned, raised = returned + (finished and 1 or 0), raised + (finished and 0 or 1)
        end
    end
    assert(returned > 0 and raised > 0)
end

math.randomseed(1)

t.case("functions", function()
    local values = fresh_values()
    local model, instance, strategy, store = table.unpack(values)
    local likely = { { model }, { instance, strategy }, { instance }, { store }, { values[5] },
        { instance, values[7] }, { values[7] }, { "goal" } }
    abuse(mssp, values, likely)
    abuse(mssp.generate, values, likely)
end)

t.case("methods", function()
    local values = fresh_values()
    for i = 1, 6 do
        abuse(getmetatable(values[i]).__index, values, { { values[i] } })
    end
end)

t.case("what a callback closes stays usable to the call", function()
    local instance = assert(mssp.instance(assert(mssp.load(t.city)), { agents = 3 }))
    local store = assert(mssp.open_store("s.db"))
    t.raises("in use", mssp.solve, instance, { progress = function() instance:close() end })
    t.raises("closed", mssp.solve, instance,
        { store = store, progress = function() store:close() end })
end)

t.case("likely mistakes are named without internals", function()
    local model = assert(mssp.load(t.fork("fork")))
    local instance = assert(mssp.instance(model))
    local result = assert(mssp.solve(instance))
    t.equal(select(2, pcall(mssp.solve, model)), "expected an mssp.Instance, not mssp.Model")
    t.raises("expected an mssp.Store, not boolean", mssp.solve, instance, { store = true })
    t.raises("expected an mssp.Strategy, not table", mssp.evaluate, instance, result)
    t.raises("other starts", mssp.report, mssp.instance(model, { from = 1 }), result)
    t.raises("must be a list", mssp.instance, model, { to = { [5] = true } })
    t.raises("must be a list", mssp.model,
        { choices = { { from = 0, to = 2 } }, labels = { goal = { [2] = true } } })
end)

t.finish()
