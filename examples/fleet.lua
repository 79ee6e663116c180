-- How many agents are worth sending?
--     mssp run examples/fleet.lua examples/town.tra 6 minutes
local mssp = require "mssp"

local path, most, reward = ...
assert(path, "usage: fleet.lua MODEL [MOST [REWARD]]")
local model <close> = assert(mssp.load(path))

print("agents  one route  best found  lower bound  simulated")
for agents = 1, tonumber(most or 6) do
    local instance <close> = assert(mssp.instance(model, { agents = agents, reward = reward }))
    local result = assert(mssp.solve(instance))
    local sample = assert(mssp.simulate(instance, result.strategy, { runs = 2000 }))
    print(("%6d %10.3f %11.3f %12.3f %10.3f"):format(
        agents, result.baseline, result.value, result.lower_bound, sample.mean))
end
