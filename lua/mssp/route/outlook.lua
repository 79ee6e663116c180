--- How good each state is for an agent on its own: its least expected time to a target. This tells
--- success from failure in a gamble, in the same way for every plan.
---
--- The time is capped. That keeps it finite beside dead ends, and bounds the work, which is the
--- transitions times the ticks up to the cap. States that are too far from a target all tie.
local instances = require "mssp.instance"
local parts = require "mssp.parts"

local outlook = {}

--- Transitions times ticks, for all teams together: some tenths of a second.
local WORK = 1e7
--- The cap starts at FIRST_MOVES typical moves, and grows until it is twice the time from each start.
local LEAST_MOVES, FIRST_MOVES, GROWTH = 20, 64, 4
local TICKS_IN_A_MOVE, SAMPLED_STATES = 8, 200

---@class mssp.Outlook
---@field cap number
---@field time table<integer, number> By state.

local function median_duration(model, reward)
    local durations = {}
    for state = 0, model:states() - 1, model:states() // SAMPLED_STATES + 1 do
        for _, branch in ipairs(model:branches(state, 0, reward)) do
            durations[#durations + 1] = branch.duration > 0 and branch.duration or nil
        end
    end
    table.sort(durations)
    return durations[#durations // 2 + 1] or 0
end

--- The tick, and how many of them a typical move takes.
local function clock_of(instance, model)
    if not instance:reward() then
        return 1, 1
    end
    local move = math.max(median_duration(model, instance:reward()), instance:tick())
    local tick = math.max(instance:tick(), move / TICKS_IN_A_MOVE)
    return tick, move / tick
end

--- For each team, the set of its starts.
local function starts_by_team(instance)
    local starts = {}
    for agent in instances.runs(instance) do
        local team = instance:team(agent)
        starts[team] = starts[team] or {}
        starts[team][instance:start(agent)] = true
    end
    return starts
end

local function with_cap(instance, model, agent, tick, cap)
    local avoid = instance:question().avoid
    local alone <close> = require("mssp").instance(model, {
        from = instance:start(agent), to = instance:targets(agent), avoid = avoid[1] and avoid,
        reward = instance:reward(), resolution = instance:reward() and tick, cap = cap })
    local time = alone and parts.optimum_values(alone)
    return time and { cap = cap, time = time }
end

local function has_room(found, starts)
    for start in pairs(starts) do
        if found.time[start] > found.cap / 2 then
            return false
        end
    end
    return true
end

local function compute(instance, agent, starts)
    local model <close> = instance:model()
    local tick, move = clock_of(instance, model)
    local most = math.min(WORK / #starts / model:transitions() / move, 200 + 4 * model:states())
    local moves, found = FIRST_MOVES, nil
    while most >= LEAST_MOVES do
        found = with_cap(instance, model, agent, tick, math.min(moves, most) * move // 1 * tick)
        if not found or moves >= most or has_room(found, starts[instance:team(agent)]) then
            break
        end
        moves = moves * GROWTH
    end
    return found
end

local known = setmetatable({}, { __mode = "k" })

--- Nil if the model is too large for it.
---@param instance mssp.Instance
---@param agent integer
---@return mssp.Outlook?
function outlook.of(instance, agent)
    known[instance] = known[instance] or { starts = starts_by_team(instance) }
    local by_team, team = known[instance], instance:team(agent)
    if by_team[team] == nil then
        by_team[team] = compute(instance, agent, by_team.starts) or false
    end
    return by_team[team] or nil
end

return outlook
