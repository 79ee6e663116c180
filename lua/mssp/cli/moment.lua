--- The moment that `lookup` asks about. Users give times in the reward's unit, and a strategy counts
--- ticks.
local common = require "mssp.cli.common"
local text = require "mssp.text"

local moment = {}

--- 0.3 / 0.1 is just below 3 in floating point.
local TOLERANCE = 1e-12
local MOST_TICKS = 0xFFFFFFFD

---@param parser table
function moment.add_flags(parser)
    parser:mutex(
        parser:option("--step", "The steps or ticks so far, for a plan or a table that depends on "
            .. "them (default: 0, with the times at which the moves differ).")
            :argname("N"):convert(common.whole("--step", 0, 0xFFFFFFFF)),
        parser:option("--time", "The same as a time in the unit of the strategy's reward.")
            :argname("T"))
    parser:option("--under-way", "That agent began this action, or choice number, in its STATE a "
        .. "time T ago, and the move has not ended; repeat it for more.")
        :args(3):count("*"):argname({ "AGENT", "CHOICE", "T" })
end

local function value_of(fraction)
    local numerator, denominator = fraction:match("^(%d+)/(%d+)$")
    return numerator and tonumber(numerator) / tonumber(denominator) or tonumber(fraction)
end

--- Dividing last makes three ticks of 1/10 read as 0.3.
local function time_of(ticks, tick)
    local numerator, denominator = tick:match("^(%d+)/?(%d*)$")
    return (ticks + 0.0) * tonumber(numerator) / (tonumber(denominator) or 1)
end

local function read_time(word, flag)
    local time = value_of(word)
    if not (time and time >= 0 and time < math.huge) then
        common.usage_error(("%s takes a time such as 2.5 or 5/2, not '%s'"):format(flag, word))
    end
    return time
end

--- The ticks that have ended by then, and whether one ends just then.
local function ticks_in(time, tick)
    local ticks = math.floor(math.min(time / tick * (1 + TOLERANCE), MOST_TICKS))
    return ticks, ticks >= time / tick * (1 - TOLERANCE)
end

local function counts_steps(strategy)
    local counts = strategy:rows() > 0
    for agent = 1, strategy:agents() do
        counts = counts or strategy:plan(agent).horizon > 0
    end
    return counts and not strategy:clock()
end

--- The flags may repeat what the strategy's clock says, but not contradict it.
local function check_clock(args, model, strategy)
    local counted = strategy:clock()
    local reward = args.reward and common.need(model:find_reward(args.reward))
    if counts_steps(strategy) and (args.time or args.under_way[1]) then
        error("the strategy counts steps, so it takes --step, and no --time or --under-way", 0)
    elseif counted and (args.no_reward
        or reward and (model:find_reward(counted.reward) or reward) ~= reward) then
        error(('the strategy counts time in the reward "%s"'):format(counted.reward), 0)
    elseif counted and args.resolution and math.abs(read_time(args.resolution, "--resolution")
        / value_of(counted.tick) - 1) > TOLERANCE then
        error(("the strategy counts ticks of %s"):format(counted.tick), 0)
    end
end

local function choice_of(model, state, word)
    local named = {}
    for choice = 0, model:choice_count(state) - 1 do
        named[#named + 1] = model:action(state, choice) == word and choice or nil
    end
    local number = #named == 0 and math.tointeger(tonumber(word) or -1)
    if #named ~= 1 and not (number and number >= 0 and number < model:choice_count(state)) then
        error(("'%s' does not name one choice of state %d; give an action, or a number from 0 "
            .. "to %d"):format(word, state, model:choice_count(state) - 1), 0)
    end
    return named[1] or number
end

local function under_way(args, model, strategy, states, tick)
    local progress, choices = {}, {}
    for agent = 1, #states do
        progress[agent] = 0
    end
    for _, words in ipairs(args.under_way) do
        local agent, message = common.whole("--under-way AGENT", 1, #states)(words[1])
        if not agent or choices[agent] then
            common.usage_error(agent and ("--under-way names agent %d twice"):format(agent)
                or message)
        elseif not strategy:is_timed() then
            error("--under-way is for a coordinated strategy with durations; in any other, no "
                .. "choice depends on a move that has not ended", 0)
        end
        local ticks, is_whole = ticks_in(read_time(words[3], "--under-way T"), tick)
        if not is_whole then
            error(("the table has no moment at which a move has run for %s: it counts ticks of %s")
                :format(words[3], text.number(tick)), 0)
        end
        progress[agent], choices[agent] = ticks + 1, choice_of(model, states[agent], words[2])
    end
    return progress, choices
end

---@class mssp.Moment
---@field reward? string
---@field tick number
---@field step? integer
---@field time_of fun(step: integer): number In the reward's unit.
---@field progress mssp.RowProgress
---@field choices table<integer, integer> The moves of the agents under way.

---@param args table
---@param model mssp.Model
---@param strategy mssp.Strategy
---@param states integer[]
---@return mssp.Moment
function moment.of(args, model, strategy, states)
    check_clock(args, model, strategy)
    local counted = strategy:clock() or { tick = "1" }
    local tick = value_of(counted.tick)
    local progress, choices = under_way(args, model, strategy, states, tick)
    return { reward = counted.reward, tick = tick, progress = progress, choices = choices,
        step = args.time and ticks_in(read_time(args.time, "--time"), tick) or args.step,
        time_of = function(step)
            return time_of(step, counted.tick)
        end }
end

return moment
