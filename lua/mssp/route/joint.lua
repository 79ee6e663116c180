--- One run of all agents under a coordinated strategy's table.
local configuration = require "mssp.configuration"

local joint = {}

--- An agent's part of a run. Its state and step are those at which its last move ends.
---@class mssp.Walker: mssp.Position
---@field legs mssp.Route Without an ending if the agents left the table.

--- The one move of a run that does not end as usual.
---@class mssp.Failure
---@field agent integer
---@field leg integer
---@field outcome mssp.OtherOutcome

--- The best outcome, unless the agent has been there: the run would only go in circles.
local function usual_outcome(outcomes, state, visited)
    local revisit
    for _, outcome in ipairs(outcomes) do
        if not visited[outcome.state] then
            return outcome
        end
        revisit = revisit or outcome.state ~= state and outcome
    end
    return revisit or outcomes[1]
end

local function outcome_like(outcomes, other)
    for _, outcome in ipairs(outcomes) do
        if outcome.state == other.successor and outcome.duration == (other.duration or 1) then
            return outcome
        end
    end
end

local function begin_move(traveller, walker, choice, failure)
    local outcomes, outcome = traveller:outcomes(walker.state, choice)
    walker.visited[walker.state] = true
    if failure and failure.agent == traveller.agent and failure.leg == #walker.legs + 1 then
        outcome, walker.visited = outcome_like(outcomes, failure.outcome), {}
    end
    outcome = outcome or usual_outcome(outcomes, walker.state, walker.visited)
    if not traveller.timing.avoided[walker.state] then
        table.insert(walker.legs,
            traveller:leg(walker, { choice = choice, probability = 1 }, outcome))
    end
    walker.state, walker.step, walker.ticks = outcome.state, walker.step + outcome.ticks,
        outcome.ticks
end

--- Moves on to the next event. False if there is none.
local function advance(travellers, at, walkers, failure)
    local ticks = configuration.next_event(travellers[1].timing, at)
    for agent, walker in ipairs(ticks and walkers or {}) do
        if at.choices[agent] then
            if at.progress[agent] == 0 then
                begin_move(travellers[agent], walker, at.choices[agent], failure)
            end
            local elapsed = configuration.elapsed(at, agent) + ticks
            if elapsed < walker.ticks then
                at.progress[agent] = elapsed + 1
            else
                at.states[agent], at.progress[agent], at.choices[agent] = walker.state, 0, false
            end
        end
    end
    at.tick = at.tick and at.tick + (ticks or 0)
    return ticks ~= nil
end

--- Returns the ending of those that do not arrive, or nil if the agents leave the table.
local function follow_table(travellers, at, walkers, events, failure)
    local instance, strategy, seen = travellers[1].instance, travellers[1].strategy, {}
    for _ = 1, events do
        if configuration.is_over(instance, at) then
            return "overtaken"
        end
        local has_failed = failure and #walkers[failure.agent].legs >= failure.leg
        local key = configuration.key(at) .. (has_failed and " again" or "")
        if not configuration.decide(instance, strategy, at) then
            return nil
        elseif seen[key] then
            break
        elseif not advance(travellers, at, walkers, failure) then
            return "never"
        end
        seen[key] = true
    end
    return "unfinished"
end

---@param travellers mssp.Traveller[] One for each agent.
---@param moves integer The most that all agents together make.
---@param failure? mssp.Failure
---@return mssp.Walker[]
function joint.run(travellers, moves, failure)
    local instance, walkers = travellers[1].instance, {}
    local at = configuration.start(instance, travellers[1].strategy)
    for agent, state in ipairs(at.states) do
        walkers[agent] = { state = state, step = 0, legs = {}, visited = {} }
    end
    local ending = follow_table(travellers, at, walkers, moves // #walkers + 1, failure)
    for agent, walker in ipairs(ending and walkers or {}) do
        walker.legs.ending = instance:is_target(agent, at.states[agent]) and "target" or ending
    end
    return walkers
end

return joint
