-- A solver made from parts: gradient descent from uniform rules, then best replies until none gains.
--     mssp run examples/own_solver.lua MODEL AGENTS
local mssp = require "mssp"

local STEPS, RATE, HORIZON = 60, 0.3, 100

local path, agents = ...
assert(path, "usage: own_solver.lua MODEL AGENTS")
local model <close> = assert(mssp.load(path))
local instance <close> = assert(mssp.instance(model, { agents = tonumber(agents or 3) }))

-- Steps by the sign of the gradient, whose size spans many powers of ten.
local function descend()
    math.randomseed(1)
    local logits, plans = {}, {}
    for agent = 1, instance:agents() do
        logits[agent] = {}
        for choice = 1, model:choices() do
            logits[agent][choice] = math.random()
        end
        plans[agent] = { logits = logits[agent] }
    end
    for _ = 1, STEPS do
        local _, gradient = assert(mssp.gradient(instance, logits, HORIZON))
        for agent, slopes in ipairs(gradient) do
            for choice, slope in ipairs(slopes) do
                logits[agent][choice] =
                    logits[agent][choice] - RATE * slope / (math.abs(slope) + 1e-12)
            end
        end
    end
    return mssp.profile(model, plans)
end

local function reply_in_turn(profile)
    repeat
        local anyone_gained = false
        for agent = 1, instance:agents() do
            local gained
            profile, gained = assert(mssp.best_reply(instance, profile, agent))
            anyone_gained = anyone_gained or gained
        end
    until not anyone_gained
    return profile
end

local descended = descend()
local replied = reply_in_turn(descended)
local polished = assert(mssp.solve(instance, { start = replied, store = false }))
print(("after the descent  %.5f"):format(assert(mssp.evaluate(instance, descended)).value))
print(("after the replies  %.5f"):format(assert(mssp.evaluate(instance, replied)).value))
print(("after response     %.5f"):format(polished.value))
print(("lower bound        %.5f"):format(polished.lower_bound))
