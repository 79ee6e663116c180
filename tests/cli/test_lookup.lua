-- What `lookup` says when it is given no moment.
local t = require "testing"

local town = t.quote(t.root .. "/examples/town.tra")

--- The choice that the answer without a moment promises at this step.
local function promised(agent, step)
    local moves = agent.moves
    for _, period in ipairs(agent.other_times or {}) do
        if period.first_step <= step and step <= (period.last_step or step) then
            moves = period.moves
        end
    end
    return moves[1] and moves[1].choice
end

local function check_against_steps(command, steps)
    local answer = t.json(command)
    t.equal(answer.depends_on_clock, true)
    for _, step in ipairs(steps) do
        local exact = t.json(command .. " --step " .. step)
        t.equal(exact.depends_on_clock, nil)
        for i, agent in ipairs(exact.agents) do
            t.equal(promised(answer.agents[i], step), agent.moves[1] and agent.moves[1].choice)
        end
    end
    return answer
end

t.case("the steps at which a plan makes another move are listed", function()
    t.fork("fork")
    t.write("save.lua", [[
        local mssp = require "mssp"
        local instance = assert(mssp.instance(assert(mssp.load("fork.tra")), { agents = 2 }))
        local function plan(steps)
            for i, step in ipairs(steps) do
                steps[i] = { step = step, state = 0, choice = 1 }
            end
            return { choose = function() return 0 end, departures = steps }
        end
        assert(mssp.strategy(instance, { plans = { plan { 2, 3, 4, 7 }, plan { 0, 2 } } })
            :save("plans.json", instance))]])
    t.mssp("run save.lua")
    local command = "lookup fork.tra plans.json 0 0"
    check_against_steps(command, { 0, 1, 2, 3, 4, 5, 7, 8 })
    local output = t.mssp(command)
    t.contains(output, ": safe\n  but risky at steps 2 to 4, 7\n")
    t.contains(output, ": risky\n  but safe at step 1, and from step 3 on\n")
    t.contains(output, "depends on the clock")
    t.equal(t.json("lookup fork.tra plans.json 1 2").depends_on_clock, false)
    assert(not t.mssp("lookup fork.tra plans.json 1 2"):find("clock"))
end)

t.case("with a reward they are times", function()
    t.mssp(("solve %s --reward minutes --deadline 18 --no-store --output by18.json"):format(town))
    local command = ("lookup %s by18.json init"):format(town)
    local period = check_against_steps(command, { 0, 1, 2 }).agents[1].other_times[1]
    t.equal({ period.first_step, period.first_time }, { 1, 0.5 })
    t.contains(t.mssp(command), ": south\n  but north from 0.5 minutes on\n")
end)

t.case("a cap's table depends on the clock too", function()
    t.mssp("solve fork.tra --agents 2 --cap 3 --solver coorhit --no-store --output cap.json")
    check_against_steps("lookup fork.tra cap.json 0 0", { 0, 1, 2, 3, 4 })
end)

t.case("one state stands for all, and arrivals and dead ends are named", function()
    t.fork("fork")
    t.mssp("solve fork.tra --agents 2 --output two.json")
    t.equal(t.json("lookup fork.tra two.json 0"), t.json("lookup fork.tra two.json 0 0"))
    t.contains(t.mssp("lookup fork.tra two.json 1 5"), ": has arrived")
    t.mssp("solve fork.tra --to 4 --output one.json")
    t.contains(t.mssp("lookup fork.tra one.json 5"), "it cannot leave this state")
end)

t.finish()
