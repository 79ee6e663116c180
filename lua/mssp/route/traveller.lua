--- One agent's view of the model: how each move can end, and which end counts as success.
local outlook = require "mssp.route.outlook"

local traveller = {}

---@class mssp.RankedOutcome: mssp.Outcome
---@field is_worse? boolean Whether it is known to be worse than the best one.

---@class mssp.Traveller
---@field instance mssp.Instance
---@field strategy mssp.Strategy
---@field timing mssp.Timing
---@field agent integer
---@field plan mssp.Plan
---@field package ranked table<mssp.Outcome[], mssp.RankedOutcome[]>
local Traveller = {}
Traveller.__index = Traveller

local TIE = 1e-9
local FORCED_MOVES_FOLLOWED, MOST_COMPARED_IN_PAIRS = 4, 32

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param timing mssp.Timing
---@param agent integer
---@return mssp.Traveller
function traveller.new(instance, strategy, timing, agent)
    return setmetatable({ instance = instance, strategy = strategy, timing = timing, agent = agent,
        plan = strategy:plan(agent), ranked = {} }, Traveller)
end

--- A long route may outlast the ticks that the library counts, but no plan's departures do.
---@param at {state: integer, step: integer, memory: integer?}
---@return mssp.Move[]
function Traveller:moves(at)
    return self.strategy:moves(self.agent, at.state, math.min(at.step, 0xFFFFFFFF), at.memory)
end

--- The likeliest first. Branches that differ only in other rewards are one outcome.
local function distinct(outcomes)
    local list, by_key = {}, {}
    for _, outcome in ipairs(outcomes) do
        local key = ("%d %a"):format(outcome.state, outcome.duration)
        if not by_key[key] then
            by_key[key] = { state = outcome.state, duration = outcome.duration,
                ticks = outcome.ticks, probability = 0, position = #list }
            list[#list + 1] = by_key[key]
        end
        by_key[key].probability = by_key[key].probability + outcome.probability
    end
    table.sort(list, function(a, b)
        return a.probability > b.probability
            or a.probability == b.probability and a.position < b.position
    end)
    return list
end

--- Marks the outcomes for which `is_worse` holds, unless that is all of them, and returns the rest.
local function eliminate(outcomes, is_worse)
    local left = {}
    for _, outcome in ipairs(outcomes) do
        outcome.is_worse = is_worse(outcome)
        left[#left + 1] = not outcome.is_worse and outcome or nil
    end
    for _, outcome in ipairs(left[1] and {} or outcomes) do
        outcome.is_worse = false
    end
    return left[1] and left or outcomes
end

--- The one other state that an agent in `state` can go to, or `state` itself if there is none. Nil if
--- it has arrived, or has more ways than one.
local function forced_successor(self, state)
    if self.instance:is_target(self.agent, state) then
        return nil
    elseif self.timing.avoided[state] then
        return state
    elseif self.timing.model:choice_count(state) > 1 then
        return nil
    end
    local found = state
    for _, outcome in ipairs(self.timing:outcomes(state, 0)) do
        if found ~= state and outcome.state ~= state and outcome.state ~= found then
            return nil
        end
        found = outcome.state ~= state and outcome.state or found
    end
    return found
end

--- Whether the outcome is only a slower way to where another leads, as a traffic jam is.
local function is_detour(self, outcome, outcomes)
    local state = outcome.state
    for _ = 0, FORCED_MOVES_FOLLOWED do
        for _, other in ipairs(outcomes) do
            if other ~= outcome and other.state == state and not other.is_worse
                and other.duration <= outcome.duration then
                return true
            end
        end
        state = state and forced_successor(self, state)
    end
    return false
end

--- Of the outcomes that lead to one state, as the bins of a histogram do, the quickest is the best.
local function quickest_to_each_state(outcomes)
    local least = {}
    for _, outcome in ipairs(outcomes) do
        least[outcome.state] = math.min(least[outcome.state] or math.huge, outcome.duration)
    end
    return eliminate(outcomes, function(outcome)
        return outcome.duration > least[outcome.state]
    end)
end

local function mark_slower(contenders, ahead)
    local times, least = {}, math.huge
    for i, outcome in ipairs(contenders) do
        times[i] = math.min(ahead.cap, outcome.duration + ahead.time[outcome.state])
        least = math.min(least, times[i])
    end
    for i, outcome in ipairs(contenders) do
        outcome.is_worse = times[i] > least * (1 + TIE)
    end
end

--- Most gambles are settled by a look at their neighbourhood, which spares the outlook.
local function rank(self, state, outcomes)
    local left = eliminate(quickest_to_each_state(outcomes), function(outcome)
        return forced_successor(self, outcome.state) == outcome.state -- a dead end
    end)
    left = eliminate(left, function(outcome)
        return outcome.state == state
    end)
    if #left <= MOST_COMPARED_IN_PAIRS then
        left = eliminate(left, function(outcome)
            return is_detour(self, outcome, left)
        end)
    end
    local ahead = left[2] and outlook.of(self.instance, self.agent)
    if ahead then
        mark_slower(left, ahead)
    end
    for i, outcome in ipairs(outcomes) do
        if not outcome.is_worse then
            table.insert(outcomes, 1, table.remove(outcomes, i))
            return outcomes
        end
    end
end

--- The best outcome of a move, and then the others, the likeliest first. This depends on the agent's
--- targets, but not on its plan or the time. Callers share the list, and must not change it.
---@param state integer
---@param choice integer
---@return mssp.RankedOutcome[]
function Traveller:outcomes(state, choice)
    local outcomes = self.timing:outcomes(state, choice)
    if #outcomes == 1 then
        return outcomes
    end
    self.ranked[outcomes] = self.ranked[outcomes] or rank(self, state, distinct(outcomes))
    return self.ranked[outcomes]
end

--- The leg in which a move that begins `at` has this one of its `outcomes`.
---@param at {state: integer, step: integer}
---@param move mssp.Move Its `probability` is that of its choice.
---@param outcome mssp.RankedOutcome
---@return mssp.Leg
function Traveller:leg(at, move, outcome)
    local is_timed, others = self.timing.is_timed, {}
    for _, other in ipairs(self:outcomes(at.state, move.choice)) do
        others[#others + 1] = other ~= outcome and { successor = other.state,
            probability = other.probability, duration = is_timed and other.duration or nil,
            is_worse = other.is_worse and not outcome.is_worse } or nil
    end
    return { state = at.state, step = at.step, choice = move.choice, chance = move.probability,
        memory = self.plan.memory > 1 and move.memory or nil, successor = outcome.state,
        probability = outcome.probability, duration = is_timed and outcome.duration or nil,
        others = others[1] and others }
end

return traveller
