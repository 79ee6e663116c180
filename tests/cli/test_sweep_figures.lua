-- What a sweep is plotted against, and what is averaged.
local mssp = require "mssp"
local t = require "testing"

local function drawn(arguments, output, status)
    t.mssp(("report %s --output %s"):format(arguments, output), status)
    return t.read(output)
end

local function count(content, pattern)
    return select(2, content:gsub(pattern, ""))
end

-- One agent walks `length * pace + seed + lap` steps.
local function walk(name, grid)
    t.equal(assert(mssp.sweep({ name = name, grid = grid, solvers = { "lp" },
        instance = function(point)
            local steps = point.length * (point.pace or 1) + (point.seed or 0) + (point.lap or 0)
            local choices = {}
            for state = 1, steps do
                choices[state] = { from = state - 1, to = state }
            end
            return mssp.instance(mssp.model { choices = choices,
                labels = { init = 0, goal = steps } })
        end }, { workers = 1 })).failed, 0)
    return "--sweep " .. name
end

t.fork("fork")

t.case("a range is solved and drawn in one command", function()
    local ranges = "fork.tra --agents 1:2 --deadline 0:2"
    t.equal(drawn(ranges, "late.csv"):gsub(",,1,Chance that someone arrives by the deadline", ""),
        "deadline,agents,answer,baseline,lower_bound,runs,measure\n"
        .. "0,1,0,0\n1,1,0.5,0\n2,1,1,1\n0,2,0,0\n1,2,0.75,0\n2,2,1,1\n")
    local svg = drawn(ranges, "late.svg")
    for _, label in ipairs { "deadline (steps)", "agents=1", "agents=2" } do
        t.contains(svg, ">" .. label .. "</text>")
    end
    t.contains(drawn(ranges .. " --x agents --no-store", "late.svg"), ">deadline=0</text>")
    t.contains(drawn("fork.tra --deadline 0:1 --confidence 0.9", "needed.csv"),
        "\n0,,,,1,Agents needed\n1,4,,,1,Agents needed\n")
end)

t.case("only repetitions are averaged", function()
    local sweep = walk("paces", { length = { 1, 2, 3 }, pace = { 1, 10 }, seed = { 0, 1 } })
    local data = drawn(sweep, "paces.csv")
    assert(data:find("^length,pace,answer,"), data)
    assert(data:find("\n3,1,3.5,3.5,[%d.]+,2,") and data:find("\n3,10,30.5,30.5,[%d.]+,2,"), data)
    t.contains(drawn(sweep .. " --width 600", "paces.svg"), "Points are means over seed.")
    assert(drawn(sweep .. " --average pace", "paces.csv"):find("\n3,17,17,[%d.]+,4,"))
    t.contains(drawn(sweep .. " --y ratio --x seed", "paces.csv"), "\n1,3,10,1,,,1,")
    t.refused("report " .. sweep .. " --x agents", 1, "the jobs vary length, pace")
    t.refused("report " .. sweep .. " --average speed", 1, "no parameter 'speed'")
end)

t.case("a colour means one thing on a page", function()
    local page, meanings, seen = drawn("--sweep paces", "paces.html"), {}, 0
    t.equal(count(page, "<h3>Expected steps to the first arrival, by %a+</h3>"), 2)
    for colour, name in page:gmatch('fill="(#%x+)"><title>(%a+=%d+):') do
        seen = seen + (meanings[colour] and 0 or 1)
        meanings[colour] = meanings[colour] or name
        t.equal(name, meanings[colour])
    end
    t.equal(seen, 5)
end)

t.case("no panel has a single value of x", function()
    local svg = drawn(walk("ragged", { { length = { 1, 2 }, pace = { 1, 2, 3 }, lap = 0 },
        { length = 1, pace = 1, lap = 1 } }) .. " --x length", "ragged.svg")
    t.equal(count(svg, ">length</text>"), 1)
    t.contains(svg, "two values of length: 1 job.")
    t.contains(drawn(walk("tied", { { length = 1, pace = 1 }, { length = 2, pace = 3 } }),
        "tied.svg"), "pace changes along with length.")
    local sweep = walk("single", { length = 1 })
    t.refused("report --output single.svg " .. sweep, 1, "vary no parameter")
    t.equal(count(drawn(sweep, "single.html"), "<svg"), 0)
end)

t.case("results outside a sweep are told apart", function()
    for _, flags in ipairs { "1", "2", "1 --from 2", "2 --from 2" } do
        t.mssp("solve fork.tra --store loose.db --agents " .. flags)
    end
    local store <close> = assert(mssp.open_store("loose.db"))
    local data = assert(mssp.figure_sweep(store, nil, { format = "csv" }))
    t.equal(count(data, ",1,Expected steps"), 4)
end)

t.case("points that share one result are all drawn", function()
    local store <close> = assert(mssp.open_store("shared.db"))
    local instance = assert(mssp.instance(assert(mssp.load("fork.tra"))))
    for unused = 1, 3 do
        assert(mssp.solve(instance, { store = store, name = "m", parameters = { K = unused } }))
    end
    local data = assert(mssp.figure_sweep(store, nil, { format = "csv" }))
    t.equal({ data:match("^%w+"), count(data, ",1,Expected steps") }, { "K", 3 })
end)

t.finish()
