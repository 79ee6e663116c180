-- JANI models, which only Storm builds.
local json = require "dkjson"
local t = require "testing"

local SKIPPED = 77
if not os.execute("storm --help >log 2>&1") then
    print("storm is not installed")
    os.exit(SKIPPED)
end

local function op(name, left, right)
    return { op = name, left = left, right = right }
end

local function go(chance, assignments)
    local list = {}
    for name, value in pairs(assignments) do
        list[#list + 1] = { ref = name == "seen" and { op = "aa", exp = name, index = 1 } or name,
            value = value }
    end
    return { location = "l", probability = { exp = chance }, assignments = list }
end

local function edge(at, ...)
    return { location = "l", guard = { exp = op("=", "at", at) }, destinations = { ... } }
end

local ARRIVED = op("=", "at", "K")

local function expectation(reward, ...)
    return { op = "Emin", exp = reward, accumulate = { ... }, reach = ARRIVED }
end

-- A trip from at=0 to at=K=2. In every state, `wait` is 1/2.
local function write_trip(edges, properties, default)
    local listed = {}
    for name, values in pairs(properties) do
        listed[#listed + 1] = { name = name, expression =
            { op = "filter", fun = "values", states = { op = "initial" }, values = values } }
    end
    local bit = { kind = "bounded", base = "int", ["lower-bound"] = 0, ["upper-bound"] = 1 }
    local function transient(name, type, initial)
        return { name = name, type = type, transient = true, ["initial-value"] = initial }
    end
    t.write("trip.jani", json.encode { ["jani-version"] = 1, name = "trip", type = "mdp",
        features = { "derived-operators", "arrays", "functions" }, properties = listed,
        functions = { { name = "twice", type = "real", parameters = {},
            body = op("*", 2, "hours") } },
        constants = { { name = "K", type = "int" }, { name = "p", type = "real", value = 0 } },
        variables = { transient("hours", "real", default or 0), transient("wait", "real", 0),
            transient("lost", "bool", false),
            { name = "load", type = "int", ["initial-value"] = 2 },
            { name = "at", ["initial-value"] = 0, type = { kind = "bounded", base = "int",
                ["lower-bound"] = 0, ["upper-bound"] = "K" } },
            { name = "seen", type = { kind = "array", base = bit },
                ["initial-value"] = { op = "av", elements = { 0, 0 } } } },
        automata = { { name = "boat", ["initial-locations"] = { "l" }, edges = edges, locations = {
            { name = "l", ["transient-values"] = { { ref = "wait", value = 0.5 } } } } } },
        system = { elements = { { automaton = "boat" } } } })
end

local SOLVE = "solve trip.jani --const K=2 "

-- Two tries on average at 3 hours each, and then a step that sets no hours.
local STEADY = { edge(0, go(0.1, { at = 1, hours = 3 }), go(0.4, { at = 1, hours = 3 }),
    go(0.5, { hours = 3 })), edge(1, go(1, { at = 2, seen = 1 })) }

local function values_by_name(status)
    local values = {}
    for _, result in ipairs(t.json(SOLVE, status).results) do
        values[result.property.name] = tonumber(("%.9g"):format(result.value))
    end
    return values
end

t.case("a model brings its properties, constants, labels and arrays", function()
    local seen = expectation(1, "steps")
    seen.reach = op("=", { op = "aa", exp = "seen", index = 1 }, 1)
    write_trip(STEADY, { steps = expectation(1, "steps"), seen = seen })
    t.equal(values_by_name(), { steps = 3, seen = 3 })
    t.near(t.json(SOLVE .. "--prop steps").value, 3)
    t.near(t.json(SOLVE .. "--to 'at=K-1 & load=2' --avoid lost").value, 2)
    t.near(t.json(SOLVE .. "--to 'seen[at-1]=1'").value, 3)
end)

t.case("a reward may be an expression, accumulated on steps or on exit", function()
    local both = op("+", "hours", "wait")
    write_trip(STEADY, { hours = expectation("hours", "steps"),
        minutes = expectation(op("*", 60, "hours"), "steps"),
        on_steps = expectation(both, "steps"), on_exit = expectation(both, "exit"),
        on_both = expectation(both, "steps", "exit"), constant = expectation("K", "steps"),
        long = expectation({ op = "ite", ["if"] = op(">", "hours", 3), ["then"] = 9, ["else"] = 1 },
            "steps"),
        place = expectation("at", "exit") })
    t.equal(values_by_name(), { hours = 6, minutes = 360, on_steps = 6, on_exit = 1.5,
        on_both = 7.5, constant = 6, long = 3, place = 1 })
    t.contains(t.mssp(SOLVE .. "--prop minutes --agents 2"), "Expected units of 60*hours")
end)

t.case("a reward may use cells, functions and constant variables, but no transient flag", function()
    write_trip(STEADY, { load = expectation(op("*", "load", "hours"), "steps"),
        cell = expectation(op("+", { op = "aa", exp = "seen", index = 1 }, 1), "steps"),
        call = expectation({ op = "call", ["function"] = "twice", args = {} }, "steps"),
        ratio = expectation(op("/", 2, op("-", "K", "at")), "exit"),
        flag = expectation({ op = "ite", ["if"] = "lost", ["then"] = 9, ["else"] = 1 }, "steps") })
    t.equal(values_by_name(1), { load = 12, cell = 4, call = 12, ratio = 4 })
    t.refused(SOLVE .. "--prop flag", 1, '"lost"')
end)

t.case("a reward has its default wherever it is not set", function()
    write_trip(STEADY, { on_steps = expectation("hours", "steps"),
        on_exit = expectation("hours", "exit") }, 2)
    t.equal(values_by_name(), { on_steps = 8, on_exit = 6 })
    t.contains(t.mssp(SOLVE .. "--to at=2 --reward hours"), "has a default")
end)

local SOON = { op = "Pmax", exp = { op = "F", exp = ARRIVED, ["reward-bounds"] = {
    { exp = op("*", 2, "hours"), accumulate = { "steps" }, bounds = { upper = 4 } } } } }

t.case("a mean over destinations is refused wherever it would change the answer", function()
    write_trip({ edge(0, go(0.5, { at = 1, hours = 1 }), go(0.5, { hours = 5 })),
        edge(1, go(1, { at = 2, hours = 1 })) },
        { soon = SOON, squared = expectation(op("*", "hours", "hours"), "steps") })
    local timed = "trip.jani --const K=2 --to at=2 --reward hours "
    t.near(t.json("solve " .. timed .. "--output one.json").value, 7)
    t.equal(t.json("solve " .. timed .. "--agents 2 --deadline inf").chance, 1)
    t.equal(t.json("solve " .. timed .. "--agents 2 --from at=1").value, 1)
    t.mssp("export trip.jani --const K=2 --reward hours --output trip.tra")
    for _, arguments in ipairs { SOLVE .. "--prop soon", "solve " .. timed .. "--agents 2",
        "solve " .. timed .. "--cap 4", "solve " .. timed .. "--confidence 0.5",
        "solve " .. timed .. "--deadline 2 --confidence 0.9",
        "values " .. timed .. "--agents 2",
        "evaluate trip.jani one.json --to at=2 --deadline 2",
        "export " .. timed .. "--agents 2 --product --output product.tra",
        SOLVE .. "--prop squared",
        "solve trip.tra --to at=2 --reward hours --agents 2",
        "solve trip.tra --to at=2 --reward _2_hours --agents 2" } do
        t.refused(arguments, 1, "destination")
    end
    t.mssp("report " .. timed .. "--figure arrival")
    t.contains(t.read("arrival.svg"), "The strategy is not drawn")
end)

t.case("destinations that differ only in spelling, or cannot happen, are no mean", function()
    write_trip({ edge(0, go("p", { hours = 9 }), go(0.5, { at = 2, hours = op("+", "at", 2) }),
        go(0.5, { hours = "K" })), edge(2, go(0.5, { hours = 1 }), go(0.5, {})) }, { soon = SOON })
    local answer = t.json(SOLVE .. "--prop soon --agents 2")
    t.near(answer.chance, 0.75)
    assert(not table.concat(answer.notes):find("destination"))
end)

t.finish()
