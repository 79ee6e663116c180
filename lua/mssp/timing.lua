--- How long an instance's moves take, and how a text speaks of that. Without a reward each move
--- takes one tick, which is called a step.
local question = require "mssp.question"
local text = require "mssp.text"

local timing = {}

---@class mssp.Outcome
---@field state integer
---@field probability number
---@field duration number In the reward's unit.
---@field ticks integer The duration as plans and tables count it.

---@class mssp.Timing
---@field is_timed boolean Whether the instance has a reward.
---@field unit string
---@field avoided table<integer, true> The states in which an agent is lost.
---@field model mssp.Model
---@field package reward integer?
---@field package numerator number Of the tick.
---@field package denominator number
---@field package known table<integer, mssp.Outcome[]>
local Timing = {}
Timing.__index = Timing

--- A quotient of doubles may fall just short of the half that it stands for.
local HALF = 0.5 + 1e-9

---@param instance mssp.Instance
---@param model mssp.Model The instance's, which must stay open.
---@return mssp.Timing
function timing.of(instance, model)
    local clock = instance:clock()
    local numerator, denominator = (clock and clock.tick or "1"):match("^(%d+)/?(%d*)$")
    return setmetatable({
        is_timed = clock ~= nil, unit = instance:unit(), model = model, reward = instance:reward(),
        numerator = tonumber(numerator) + 0.0, denominator = tonumber(denominator) or 1, known = {},
        avoided = question.avoided_set(instance),
    }, Timing)
end

--- Ticks in the reward's unit. Dividing last makes three ticks of 1/10 read as 0.3.
---@param ticks integer
---@return number
function Timing:time(ticks)
    return ticks * self.numerator / self.denominator
end

--- As the library rounds: to the nearest tick, but a move that takes time never becomes instant.
---@param duration number
---@return integer
function Timing:ticks(duration)
    return duration > 0 and math.max(math.floor(duration / self:time(1) + HALF), 1) or 0
end

--- The ways in which a move can end. A lost agent stays where it is. Callers share the list, and
--- must not change it.
---@param state integer
---@param choice integer
---@return mssp.Outcome[]
function Timing:outcomes(state, choice)
    local model = self.model
    local key = model:first_choice(state) + choice
    if self.avoided[state] then
        return { { state = state, probability = 1, duration = self:time(1), ticks = 1 } }
    elseif not self.known[key] then
        self.known[key] = self.is_timed and model:branches(state, choice, self.reward)
            or model:successors(state, choice)
        for _, outcome in ipairs(self.known[key]) do
            outcome.duration = outcome.duration or 1
            outcome.ticks = self:ticks(outcome.duration)
        end
    end
    return self.known[key]
end

--- "2.5 minutes".
---@param time number
---@return string
function Timing:amount(time)
    return text.number(time) .. " " .. self.unit
end

--- "3 to 4.5", in the reward's unit, for a range of ticks.
---@param range {first: integer, last: integer}
---@return string
function Timing:span(range)
    local first = text.number(self:time(range.first), 10)
    return range.last == range.first and first
        or first .. " to " .. text.number(self:time(range.last), 10)
end

return timing
