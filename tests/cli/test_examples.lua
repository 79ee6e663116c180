local t = require "testing"

local city = t.quote(t.city)

t.case("the example is the generator's city", function()
    t.mssp("generate city --length 20 --seed 12 --output city")
    for _, extension in ipairs { "tra", "lab", "sta" } do
        t.equal(t.read("city." .. extension), t.read(t.root .. "/examples/city." .. extension))
    end
end)

t.case("five agents gain visibly in it", function()
    local answer = t.json("solve " .. city .. " --agents 5")
    assert(answer.value < 0.98 * answer.baseline)
    t.contains(t.mssp("solve " .. city .. " --agents 5"), "fewer steps")
end)

t.case("the randomised rules of autohit are explained", function()
    t.contains(t.mssp("solve " .. city .. " --agents 2 --solver autohit --steps 20"),
        "arrive after 23 steps")
end)

t.case("fleet.lua finds that each further agent helps", function()
    local output = t.mssp(("run %s %s 3"):format(t.quote(t.root .. "/examples/fleet.lua"), city))
    local values = {}
    for value in output:gmatch("\n +%d+ +%S+ +(%S+)") do
        values[#values + 1] = tonumber(value)
    end
    assert(#values == 3 and values[1] > values[2] and values[2] > values[3], output)
end)

local function example(name)
    return t.quote(t.root .. "/examples/" .. name)
end

t.case("in the town, one car takes the ring road and more cars split up", function()
    local solve = "solve " .. example("town.tra") .. " --reward minutes --agents "
    t.near(t.json(solve .. 1).value, 20 + 4 * 0.1)
    local answer = t.json(solve .. 3)
    t.near(answer.value, 14.8, 0.05)
    t.near(answer.baseline, 20.0, 0.05)
    local output = t.mssp(solve .. 3):gsub("%s+", " ")
    t.contains(output, "arrive after 15 minutes (70% of trips")
    t.contains(output, "arrive after 12 minutes (27.5% of trips")
    t.contains(t.mssp(("run %s %s 1 minutes"):format(example("fleet.lua"), example("town.tra"))),
        " 20.400 ")
end)

t.case("blood.lua sends cars from both banks", function()
    local output = t.mssp("run " .. example("blood.lua") .. " 5")
    t.contains(output, "Send 4 cars")
    t.contains(output, "from (x=2, y=2)")
    t.contains(output, "from (x=12, y=3)")
end)

t.case("own_solver.lua beats the baseline by descent, and reaches response by replies", function()
    local output = t.mssp(("run %s %s 5"):format(example("own_solver.lua"), city))
    local function printed(label)
        return tonumber(output:match(label .. " +(%S+)\n"))
    end
    local solved = t.json("solve " .. city .. " --agents 5")
    assert(printed("descent") < solved.baseline - 0.1, output)
    assert(printed("replies") < printed("descent") - 0.005, output)
    t.near(printed("replies"), solved.value, 1e-5)
    t.near(printed("response"), solved.value, 1e-5)
    -- The example solves from its own start, and a bound of fixed effort depends a little on that.
    t.near(printed("lower bound"), solved.lower_bound, 1e-3)
    assert(printed("lower bound") <= solved.value, output)
end)

t.case("gadgets.lua meets true and false formulas, which doubles cannot decide", function()
    local output = t.mssp("run " .. example("gadgets.lua") .. " 5")
    assert(output:find("unknown +yes") and output:find("unknown +no"), output)
end)

t.case("the paper's other experiments run, and the questions have answers", function()
    t.equal(t.json("sweep " .. example("paper/coordinated.lua") .. " quick").done, 36)
    t.contains(t.json("sweep " .. example("paper/horizon.lua") .. " quick").summary, "random  0.2")
    t.equal(#t.json("sql --file " .. example("questions.sql")).earlier, 4)
end)

t.case("the Slurm scripts run a sweep, given an sbatch that runs jobs at once", function()
    assert(os.execute("mkdir bin && ln -s " .. t.quote(t.program) .. " bin/mssp"))
    t.write("bin/sbatch", [[#!/bin/sh
        tasks=1
        while [ "${1#-}" != "$1" ]; do
            case $1 in --array=1-*) tasks=${1#--array=1-} ;; esac
            shift
        done
        for task in $(seq "$tasks"); do
            SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 SLURM_MEM_PER_CPU=2000 sh "$@" >&2
        done]])
    t.write("small.lua", "return { grid = { model = ..., agents = { 1, 2, 3, 4 } } }")
    assert(os.execute(("chmod +x bin/sbatch && PATH=$PWD/bin:$PATH %s 3 small.lua %s 2>log"):format(
        example("slurm/submit"), city)))
    t.equal(t.json("sweep small.lua " .. city).cached, 4)
end)

t.finish()
