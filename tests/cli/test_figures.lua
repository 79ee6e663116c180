-- The figures of one instance, from the command and from Lua.
local mssp = require "mssp"
local t = require "testing"

local TOWN = t.quote(t.root .. "/examples/town.tra") .. " --reward minutes --agents 3"

local function drawn(arguments, output, environment)
    t.mssp(("report %s --output %s"):format(arguments, output), 0, environment)
    return t.read(output)
end

-- All that an SVG says, as one line.
local function words(svg)
    local texts = {}
    for line in svg:gmatch(">([^<]*)</text>") do
        texts[#texts + 1] = line
    end
    return table.concat(texts, " ")
end

local function size(svg)
    local width, height = svg:match('^<svg [^>]-width="([%d.]+)pt" height="([%d.]+)pt"')
    return tonumber(width), tonumber(height)
end

-- A model of `moves`, each {from, to, action}, whose last state is the goal.
local function model(stem, header, valuations, moves)
    local lines, counts, states = {}, {}, { header }
    for i, move in ipairs(moves) do
        counts[move[1]] = (counts[move[1]] or 0) + 1
        lines[i] = ("%d %d %d 1 %s\n"):format(move[1], counts[move[1]] - 1, move[2], move[3])
    end
    for i, values in ipairs(valuations) do
        states[i + 1] = ("%d:(%s)"):format(i - 1, values)
    end
    t.write(stem .. ".sta", table.concat(states, "\n") .. "\n")
    t.write(stem .. ".lab", ('0="init" 1="goal"\n0: 0\n%d: 1\n'):format(#valuations - 1))
    return t.write(stem .. ".tra",
        ("%d %d %d\n"):format(#valuations, #moves, #moves) .. table.concat(lines))
end

t.fork("fork")

t.case("the manual's figure is what the command draws", function()
    local svg = drawn(TOWN, "town.svg")
    assert(svg == t.read(t.root .. "/docs/town.svg"), "docs/town.svg is out of date; run: mssp "
        .. "report examples/town.tra --reward minutes --agents 3 --output docs/town.svg")
    t.equal(size(svg), 240)
    t.contains(words(svg), "Baseline: each agent on its own optimal route")
    t.contains(words(svg), "Expected minutes to the first arrival: 14.81 (baseline: 20.04)")
end)

t.case("the data are the routes and the curves", function()
    local routes = drawn("fork.tra --agents 2", "routes.csv")
    t.contains(routes, "route,agents,plans,move,state,action,probability,duration\n"
        .. "baseline,1-2,1,0,0,safe,1,1\nbaseline,1-2,1,1,1,walk,1,1\nbaseline,1-2,1,2,5,,,\n")
    assert(routes:find("\nstrategy,%d,1,0,0,risky,0.5,1\nstrategy,%d,1,1,5,,,\n"), routes)
    local curves = drawn("fork.tra --agents 2 --figure arrival", "arrival.csv")
    t.contains(curves, "time,strategy,baseline,bound\n0,0,0,0\n1,0.5,0,0.75\n2,1,1,1\n")
    assert(drawn(TOWN, "town.csv"):find("\nbaseline,1%-3,1,1,%d+,east,0.9,2.5,0,2\n"))
end)

t.case("a PDF embeds its font, and a missing Cairo is explained", function()
    local pdf = drawn("fork.tra --agents 2 --width 300 --title 'caf\xE9 \u{FFFF}'", "fork.pdf")
    t.equal(pdf:sub(1, 8), "%PDF-1.4")
    assert(pdf:find("/FontFile") and pdf:find("/MediaBox %[ 0 0 300 "))
    local _, errors = t.mssp("report fork.tra --output fork.pdf", 1, "MSSP_CAIRO=./absent.so")
    t.contains(errors, "needs the library Cairo")
    t.equal(t.read("fork.pdf"), pdf)
    assert(size(drawn("fork.tra", "fork.svg", "MSSP_CAIRO=./absent.so")))
end)

t.case("the output's name and the flags must agree", function()
    for arguments, reason in pairs {
        ["fork.tra --output fig.PNG"] = "cannot write .png",
        ["fork.tra --figure routes --output fig.html"] = "ends in .svg, .pdf or .csv",
        ["fork.tra --width 300"] = "are for a figure",
        ["fork.tra --figure sweep"] = "or a range",
        ["fork.tra --agents 1:2 --figure arrival"] = "for a single point",
        ["--figure routes"] = "need a model",
    } do
        t.refused("report " .. arguments, 2, reason)
    end
    t.equal(t.json("report fork.tra --figure arrival").output, "arrival.svg")
    t.contains(words(t.read("arrival.svg")), "Time (steps)")
end)

t.case("a graph has actions and chances, and stays small", function()
    local said = words(drawn("fork.tra --agents 2", "graph.svg"))
    for _, part in ipairs { "safe", "risky: 50%", "5, T", "A box is a state (at, done)." } do
        t.contains(said, part)
    end
    assert(not said:find("left out"), said)
    local valuations, moves = { "0,0" }, {}
    for state = 1, 200 do -- two integers, but no grid
        valuations[state + 1] = state .. "," .. state % 2 * 5
        moves[state] = { state - 1, state, "on" }
    end
    moves[201] = { 200, 200, "rest" }
    local svg = drawn(model("long", "(node,tries)", valuations, moves), "long.svg")
    t.contains(words(svg), "on ×")
    t.contains(words(svg), "200, 0")
    assert(select(2, size(svg)) < 480)
end)

t.case("roads keep their proportions", function()
    local svg = drawn(model("roads", "(x,y)", { "0,0", "4000,0", "4000,1000" },
        { { 0, 1, "east" }, { 1, 2, "north" }, { 2, 2, "rest" } }), "roads.svg")
    local left, bottom, right, top =
        svg:match('<path d="M([%d.]+) ([%d.]+)H([%d.]+)M[%d. ]+V([%d.]+)" fill="none"')
    t.near((right - left) / (bottom - top), 4, 0.01)
    t.contains(words(drawn("roads.tra --map none", "roads.svg")), "north")
    t.contains(words(drawn("roads.tra --avoid 1 --cap 5", "roads.svg")), "State to avoid")
end)

t.case("a page claims only what is known", function()
    local page = drawn("fork.tra --agents 2 --title 'A <fork>'", "page.html")
    t.contains(page, "<h1>A &lt;fork&gt;</h1>\n<p>2 agents. Question: the expected steps")
    t.contains(page, "<b>optimal</b>")
    assert(not page:find("gap, at most"))
    t.mssp("solve fork.tra --agents 2 --output saved.json")
    page = drawn("fork.tra --strategy saved.json", "page.html")
    t.contains(page, "<b>1.5</b><span>expected steps</span></div><div><b>2</b><span>baseline")
    assert(not (page:find("<b>optimal") or page:find("lower bound")))
    t.contains(words(drawn("fork.tra --strategy saved.json --deadline 1", "late.svg")),
        "within 1 step: 50% (baseline: 0%)")
    t.refused("report fork.tra --strategy saved.json --output saved.json", 2, ".json")
end)

t.case("Lua draws the same", function()
    local instance = assert(mssp.instance(assert(mssp.load("fork.tra")), { agents = 2 }))
    local result = assert(mssp.solve(instance))
    t.equal(mssp.figure(instance, result), t.read("graph.svg"))
    assert(mssp.figure(instance, result.strategy, { figure = "arrival", output = "own.csv" }))
    t.equal(t.read("own.csv"), t.read("arrival.csv"))
    t.contains(mssp.figure(instance, result, { title = "</svg>&\1" }), ">&lt;/svg&gt;&amp;?</text>")
    t.raises("not as png", mssp.figure, instance, result, { output = "own.png" })
    t.raises('"routes" or "arrival"', mssp.figure, instance, result, { figure = "html" })
    t.raises("width must be", mssp.figure, instance, result, { width = 0 / 0 })
    t.fails("absent/own.svg", mssp.figure(instance, result, { output = "absent/own.svg" }))
end)

t.finish()
