-- Vans or drones? The best fleet of three has both.
--
--   mssp run examples/mixed_fleet.lua [SIZE]
--
-- A van takes 30 minutes, or 36 in traffic. A drone takes 10, but on every second flight the wind
-- sends it back, and it needs 90 minutes for that and a new battery. The times are invented.
local mssp = require "mssp"

local size = math.tointeger(tonumber((...) or 3)) or error("the size must be a whole number", 0)

local function vehicle(action, branches)
    return mssp.model {
        choices = { { from = 0, action = action, branches = branches }, { from = 1, to = 1 } },
        labels = { init = 0, goal = 1 },
    }
end

local van = vehicle("drive", {
    { state = 1, probability = "2/3", duration = 30 },
    { state = 1, probability = "1/3", duration = 36 },
})
local drone = vehicle("fly", {
    { state = 1, probability = "1/2", duration = 10 },
    { state = 0, probability = "1/2", duration = 90 },
})

local best
print("vans  drones  expected minutes")
for vans = 0, size do
    local kinds = {}
    kinds[#kinds + 1] = vans > 0 and { model = van, count = vans } or nil
    kinds[#kinds + 1] = vans < size and { model = drone, count = size - vans } or nil
    local fleet = assert(mssp.instance(assert(mssp.combine(kinds)), { reward = "time" }))
    local value = assert(mssp.solve(fleet, { store = false })).value
    print(("%4d  %6d  %16.3f"):format(vans, size - vans, value))
    if not best or value < best.value then
        best = { vans = vans, value = value }
    end
end
print(("Best: %d by road and %d by air."):format(best.vans, size - best.vans))
