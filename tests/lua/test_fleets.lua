local mssp = require "mssp"
local t = require "testing"

local town = t.quote(t.root .. "/examples/town.tra")

t.case("values gives a table, CSV and JSON", function()
    local flags = town .. " --agents 3 --reward minutes"
    local row = t.json("values " .. flags .. " --among init").values[1]
    t.near(row.optimum, 20.4)
    t.near(row.baseline, t.json("solve " .. flags).baseline)
    t.equal(row.variables, { x = 0, y = 1, held = false })
    t.contains(t.mssp("values " .. flags), "expected minutes")
    local lines = t.mssp("values " .. flags .. " --csv")
    t.contains(lines, "state,optimum,baseline,floor,x,y,held\n")
    t.equal(select(2, lines:gsub("\n", "")), 32)
    t.refused("values " .. flags .. " --cap 3 --deadline 4", 2, "different questions")
    t.refused("values " .. flags .. " --among nowhere", 1, "--among")
end)

local function save_vehicles()
    assert(mssp.model {
        choices = { { from = 1, to = 1 }, { from = 0, action = "drive", branches = {
            { state = 1, probability = "2/3", rewards = { fuel = 1, time = 30 } },
            { state = 1, probability = "1/3", rewards = { fuel = 1, time = 36 } } } } },
        labels = { init = 0, goal = 1 },
        variables = { done = function(state) return state == 1 end },
    }:save("van.tra"))
    assert(mssp.model {
        choices = { { from = 0, to = 0 }, { from = 1, action = "fly",
            to = { [0] = "1/2", [1] = "1/2" }, duration = { [0] = 10, [1] = 90 } } },
        labels = { init = 1, goal = 0, windy = 1 },
        variables = { height = function(state) return state end },
    }:save("drone.tra"))
end

t.case("combine keeps fractions, names and shared rewards, and its command runs", function()
    save_vehicles()
    local answer = t.json("combine van.tra drone.tra --count 1,2 --output 'my fleet'")
    t.equal(answer.command, "mssp solve 'my fleet.tra' --reward time")
    t.equal(answer.parts[2].agents, { 2, 3 })
    t.contains(table.concat(answer.notes), '"fuel" is left out, because model 2')
    -- A drone arrives at 10 unless both turn back, and then the van does, at 32 on average.
    t.equal(t.json(answer.command:sub(#"mssp " + 1) .. " --solver coorhit --exact").exact, "31/2")
    local fleet = assert(mssp.load("my fleet.tra"))
    t.equal({ fleet:values(1), fleet:values(3) },
        { { model = 1, done = true }, { model = 2, height = 1 } })
    t.equal({ fleet:labelled("start3"), fleet:labelled("goal1"), fleet:labelled("windy") },
        { { 3 }, { 1 }, { 3 } })
    t.contains(t.read("my fleet.tra"), "fly")
end)

t.case("a union can be combined again", function()
    local answer = t.json("combine 'my fleet.tra' van.tra --output more")
    t.equal({ answer.agents, answer.parts[2].agents }, { 4, { 4 } })
    t.equal(assert(mssp.load("more.tra")):values(3), { model_ = 1, model = 2, height = 1 })
end)

t.case("combine names what is wrong", function()
    t.refused("combine van.tra drone.tra --count 1,2,3 --output x", 2, "3 values for 2 models")
    t.refused("combine van.tra drone.tra --count 1,0 --output x", 2, "--count")
    t.refused("combine van.tra drone.tra --count 600 --output x", 1, "at most 1000")
    t.refused("combine van.tra drone.tra --from windy --output x", 1, "model 1: --from")
    t.refused("combine van.tra drone.tra --output drone", 2, "would replace drone")
    t.raises("no models", mssp.combine, {})
end)

t.case("SQL says why a reward has no values", function()
    t.write("van.srew", "# Reward structure \"toll\"\n2 1\n0 free\n")
    assert(os.execute("rm van[0-9].?rew"))
    t.json("solve van.tra")
    t.refused([[sql "SELECT duration FROM rewards('van.tra')"]], 1, "van.srew")
end)

t.case("in mixed_fleet.lua the best fleet is mixed", function()
    local output = t.mssp("run " .. t.quote(t.root .. "/examples/mixed_fleet.lua"))
    t.contains(output, "Best: 1 by road and 2 by air.")
    t.contains(output, "15.500")
end)

t.finish()
