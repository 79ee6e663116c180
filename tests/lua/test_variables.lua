-- Variables that cannot be kept whole, their names in expressions, and hints about missing ones.
local mssp = require "mssp"
local samples = require "samples"
local t = require "testing"

local edit, array = samples.edit, samples.array

-- A DRN file with a state for each valuation, or for each false. The last is labelled "last".
local function drn(valuations, first_line)
    local lines = { first_line or "", "@type: DTMC\n@nr_states", #valuations, "@model" }
    for i, valuation in ipairs(valuations) do
        lines[#lines + 1] = ("state %d %s\n%saction 0\n%d : 1"):format(i - 1,
            i == #valuations and "last" or "", valuation and "//[" .. valuation .. "]\n" or "",
            i % #valuations)
    end
    return assert(mssp.load(t.write("m.drn", table.concat(lines, "\n"))))
end

local function all_values(model)
    local values = {}
    for state = 0, model:states() - 1 do
        values[state + 1] = model:values(state)
    end
    return values
end

local function refusal(model, text)
    local states, message = model:select(text)
    assert(not states, text)
    return message
end

t.case("a real variable is left out alone", function()
    for _, real in ipairs { "0.25", "1/4", "1e-05", "99999999999999999999", "true", "north" } do
        local model = drn { "r=0 & x=0 & !b", "r=" .. real .. " & x=1 & ", "r=1 & x=2 & b" }
        t.equal(all_values(model), { { x = 0, b = false }, { x = 1, b = true },
            { x = 2, b = true } })
        t.contains(model:notes()[1], "variable r is left out")
        t.contains(refusal(model, "r=1"), "variable r is left out")
    end
end)

t.case("any state may lack values", function()
    t.equal(all_values(drn { false, "x=1", false, "x=3" }), { {}, { x = 1 }, {}, { x = 3 } })
    t.equal(all_values(drn { "", " & x=1", "", "!b & x=3" }),
        { {}, { b = true, x = 1 }, {}, { b = false, x = 3 } })
    t.equal(all_values(drn { "x=0 & y=1", "y=2", "y=3 & x=4", "the end" }),
        { { x = 0, y = 1 }, { y = 2 }, { x = 4, y = 3 }, {} })
    t.equal(all_values(drn { "", "!b" }), { { b = true }, { b = false } })
end)

local partial = drn { "x=0 & !b", "x=1 & b", "b", false }

local function check_partial(model)
    for text, states in pairs {
        ["x=0"] = { 0 }, ["x!=1"] = { 0 }, ["!(x=1)"] = { 0 }, ["x*0=0"] = { 0, 1 },
        ["!b"] = { 0 }, ["x=0 | b"] = { 0, 1, 2 }, ['x=1 | "last"'] = { 1, 3 },
        ["!(x=0 & !b)"] = { 1, 2 }, ["x=0 => b"] = { 1, 2 }, ["!b => x=7"] = { 1, 2 },
        ["b ? true : x=0"] = { 0, 1, 2 }, ["x=0 ? true : false"] = { 0 },
        ["__no_value"] = { 3 }, ["__no_value_x"] = { 2 },
    } do
        t.equal({ text, model:select(text) }, { text, states })
    end
    t.equal({ model:describe(2), model:describe(3, 0) }, { "(b=true)", "state 3" })
    t.equal(model:describe_states { 2, 3 }, "2 (b=true), 3")
end

t.case("an expression matches no state where it depends on a missing value", function()
    check_partial(partial)
    t.contains(partial:notes()[1], "missing in 2 of the states, first in state 2")
    t.equal(drn({ "x=5", false, "x=7" }):ranges()[1].min, 5)
end)

t.case("values stay missing in exports, in the store and under other labels", function()
    for _, path in ipairs { "copy.drn", "copy.tra" } do
        assert(partial:save(path))
        check_partial(assert(mssp.load(path)))
    end
    local store <close> = assert(mssp.open_store("partial.db"))
    local instance = assert(mssp.instance(partial, { from = 0, to = 3 }))
    assert(mssp.solve(instance, { store = store, name = "partial" }))
    check_partial(assert(store:model("partial")))
    t.equal(assert(store:query(
        "SELECT count(*) AS n FROM valuations('partial') WHERE value IS NULL"))[1].n, 3)
    drn { "x=0 & !b", "x=1 & b", "b", false }
    check_partial(assert(mssp.load("m.drn", { labels = t.write("own.lab", '0="last"\n3: 0\n') })))
end)

local function umb(classes, records, class_of_state)
    local index = samples.index:gsub('"classes": .*', '"classes": [' .. classes .. "]}}}")
    local archive = samples.umb { ["index.json"] = index,
        ["valuations/states/valuations.bin"] = records }
    local extra = class_of_state
        and samples.tar { "valuations/states/valuation-to-class.bin", class_of_state }
    return mssp.load(t.write("m.umb", extra and archive:sub(1, -1025) .. extra or archive))
end

t.case("UMB keeps optional variables, and those beside a real one", function()
    local model = assert(umb([[{"variables": [{"name": "r", "type": {"type": "double"}},
        {"name": "x", "is-optional": true, "type": {"type": "uint", "size": 7}}]}]],
        string.pack("<dBdBdBdB", 0.5, 1, 0.5, 0, 1, 7, 2, 11)))
    t.equal(all_values(model), { { x = 0 }, {}, { x = 3 }, { x = 5 } })
    t.equal(model:select("x=0"), { 0 })
    t.contains(model:notes()[1], "variable r is left out")
end)

t.case("UMB's fields may straddle bytes", function()
    local records = {}
    for i, value in ipairs { -1, math.mininteger, 0x0123456789abcdef, 0 } do
        records[i] = string.pack("<i8I2", value << 3 | 7, value >> 61 | (-i & 0x3ff) << 3 | 0xe000)
    end
    local model = assert(umb([[{"variables": [{"padding": 3},
        {"name": "x", "type": {"type": "int", "size": 64}},
        {"name": "y", "type": {"type": "int", "size": 10}}, {"padding": 3}]}]],
        table.concat(records)))
    t.equal(all_values(model), { { x = -1, y = -1 }, { x = math.mininteger, y = -2 },
        { x = 0x0123456789abcdef, y = -3 }, { x = 0, y = -4 } })
end)

t.case("UMB's states may have different variables", function()
    local x, y = '{"name": "x", "type": {"type": "int", "size": 8}}',
        '{"name": "y", "type": {"type": "int", "size": 8}}'
    local classes = ('{"variables": [%s]}, {"variables": [%s, %s]}, {"variables": []}')
        :format(x, y, x)
    t.equal(all_values(assert(umb(classes, array("b", 1, 2, 3, 4), array("I4", 0, 1, 2, 0)))),
        { { x = 1 }, { y = 2, x = 3 }, {}, { x = 4 } })
    t.fails("does not fit", umb(classes, array("b", 1, 2, 3), array("I4", 0, 1, 2, 0)))
    t.fails("not declared", umb(classes, array("b", 1, 2, 3), array("I4", 0, 3, 2, 0)))
end)

t.case("quotes name a variable, unless a label is meant", function()
    local model = drn { "at-1.x=0 & !a.b & last=4", "at-1.x=2 & a.b & last=5" }
    for text, states in pairs { ['"at-1.x"=2'] = { 1 }, ['1 > "at-1.x"'] = { 0 },
        ['!"a.b"'] = { 0 }, ['"last"'] = { 1 }, ['"last"=4'] = { 0 } } do
        t.equal({ text, model:select(text) }, { text, states })
    end
    t.contains(refusal(model, "at-1.x=2"), "double quotes")
end)

t.case("a hint fits its cause", function()
    local function hints(model, text)
        local message, found = refusal(model, text), {}
        for _, hint in ipairs { "--buildfull", "--buildstateval", ".sta file" } do
            found[#found + 1] = message:find(hint, 1, true) and hint or nil
        end
        return found
    end
    t.equal(hints(drn { false }, "x=2"), { "--buildstateval" })
    t.equal(hints(drn { false }, "wet"), { "--buildfull", "--buildstateval" })
    t.equal(hints(drn { "x=1" }, "goal"), { "--buildfull" })
    t.equal(hints(drn { "x=1" }, "y<2"), {})
    t.equal(hints(drn({ false }, "// Exported by prism"), "wet"), {})
    t.equal(hints(assert(mssp.load(t.write("bare.tra", samples.tra))), "x=2"), { ".sta file" })
    for tool, expected in pairs { PRISM = {}, Storm = { "--buildfull" } } do
        local index = edit(samples.index, "{", ('{"file-data": {"tool": "%s"},'):format(tool))
        local path = t.write("m.umb", samples.umb { ["index.json"] = index })
        t.equal(hints(assert(mssp.load(path)), "home"), expected)
    end
end)

t.case("an expression may be nested exactly 500 deep", function()
    for _, around in ipairs { { "(", ")" }, { "true & (", ")" }, { "!", "" },
        { "false ? false : ", "" }, { "false | true & true = (", ")" } } do
        local function nested(depth)
            return around[1]:rep(depth) .. "x=1" .. around[2]:rep(depth)
        end
        t.equal(partial:select(nested(500)), { 1 })
        t.contains(refusal(partial, nested(501)), "limit of 500")
    end
end)

t.finish()
