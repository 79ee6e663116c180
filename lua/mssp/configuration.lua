--- Where all agents are under a coordinated strategy, and when the next of their moves may end.
--- In unit steps nobody is ever under way, and all moves end together.
local question = require "mssp.question"

local configuration = {}

--- Each list has an entry for each agent.
---@class mssp.Configuration
---@field states integer[] For an agent that is under way, where its move began.
---@field progress integer[] 0, or 1 more than the ticks that its move has run without ending.
---@field choices (integer|false)[] Its move, or false if it has none.
---@field tick? integer The time, if the table depends on it.

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return mssp.Configuration
function configuration.start(instance, strategy)
    local at = { states = {}, progress = {}, choices = {},
        tick = strategy:is_clocked() and 0 or nil }
    for agent = 1, instance:agents() do
        at.states[agent], at.progress[agent], at.choices[agent] = instance:start(agent), 0, false
    end
    return at
end

---@param at mssp.Configuration
---@return string
function configuration.key(at)
    local parts = {}
    for agent, state in ipairs(at.states) do
        parts[agent] = at.progress[agent] == 0 and state
            or ("%d:%d:%d"):format(state, at.choices[agent], at.progress[agent])
    end
    parts[#parts + 1] = at.tick
    return table.concat(parts, " ")
end

--- Whether as many agents have arrived as the question asks for.
---@param instance mssp.Instance
---@param at mssp.Configuration
---@return boolean
function configuration.is_over(instance, at)
    local arrivals = 0
    for agent, state in ipairs(at.states) do
        arrivals = arrivals + (instance:is_target(agent, state) and 1 or 0)
    end
    return arrivals > 0 and arrivals >= (instance:question().arrivals or 1)
end

local function has_path_to_target(instance, model, agent, start)
    local seen, stack = { [start] = true }, { start }
    local avoided = question.avoided_set(instance)
    while #stack > 0 do
        local state = table.remove(stack)
        if instance:is_target(agent, state) then
            return true
        end
        for choice = 0, avoided[state] and -1 or model:choice_count(state) - 1 do
            for _, edge in ipairs(model:successors(state, choice)) do
                stack[#stack + 1] = not seen[edge.state] and edge.state or nil
                seen[edge.state] = true
            end
        end
    end
    return false
end

--- A timed table needs no row while moves are under way and the other agents cannot arrive.
local function needs_row(instance, at)
    local model <close> = instance:model()
    local is_under_way = false
    for agent, state in ipairs(at.states) do
        if at.progress[agent] > 0 then
            is_under_way = true
        elseif not instance:is_target(agent, state)
            and has_path_to_target(instance, model, agent, state) then
            return true
        end
    end
    return not is_under_way
end

--- Fills in the choices of the agents that begin a move. False if the agents leave the table here.
--- An agent that has arrived makes no move, and the table lists it in its first target.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param at mssp.Configuration
---@return boolean
function configuration.decide(instance, strategy, at)
    local listed = {}
    for agent, state in ipairs(at.states) do
        listed[agent] = instance:is_target(agent, state) and instance:targets(agent)[1] or state
    end
    local choices = strategy:lookup(listed, at.progress, at.choices, at.tick)
    at.choices = choices or at.choices
    for agent, state in ipairs(at.states) do
        at.choices[agent] = not instance:is_target(agent, state) and at.choices[agent]
    end
    if at.tick and at.tick * instance:tick() >= (instance:question().number or math.huge) then
        return false
    end
    return choices ~= nil or not needs_row(instance, at)
end

--- The ticks that the agent's move has run.
---@param at mssp.Configuration
---@param agent integer
---@return integer
function configuration.elapsed(at, agent)
    return math.max(at.progress[agent] - 1, 0)
end

--- The ways in which the agent's move can still end.
---@param timing mssp.Timing
---@param at mssp.Configuration
---@param agent integer
---@return mssp.Outcome[]
function configuration.outcomes_left(timing, at, agent)
    local left, choice = {}, at.choices[agent]
    for _, outcome in ipairs(choice and timing:outcomes(at.states[agent], choice) or {}) do
        left[#left + 1] = outcome.ticks >= at.progress[agent] and outcome or nil
    end
    return left
end

--- The ticks until some move may end; nil if nobody moves.
---@param timing mssp.Timing
---@param at mssp.Configuration
---@return integer?
function configuration.next_event(timing, at)
    local soonest
    for agent = 1, #at.states do
        for _, outcome in ipairs(configuration.outcomes_left(timing, at, agent)) do
            local ticks = outcome.ticks - configuration.elapsed(at, agent)
            soonest = math.min(soonest or ticks, ticks)
        end
    end
    return soonest
end

return configuration
