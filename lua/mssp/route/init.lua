--- An agent's way to a target if its gambles succeed, and what follows where one does not.
---
--- A gamble is a move with several outcomes. Its success is the one that leaves an agent on its own
--- the least expected time, and among equals the likeliest. Staying put is a success only beside
--- dead ends.
local arguments = require "mssp.arguments"
local joint = require "mssp.route.joint"
local search = require "mssp.route.search"
local sequel = require "mssp.route.sequel"
local timings = require "mssp.timing"
local travellers = require "mssp.route.traveller"

local route = {}

--- One move. Two chances belong to it: `chance` is the strategy's, and `probability` the model's.
---@class mssp.Leg
---@field state integer Where the move is made.
---@field step integer The steps, or with a reward the ticks, that have passed by then.
---@field choice integer
--- That the strategy takes this choice, given the state, the step and the memory state that the
--- earlier legs lead to. It is 1 unless the rule is randomised, and says nothing of the outcome.
---@field chance number
---@field memory? integer If the rule has memory, the memory state that it moves to.
---@field successor integer
---@field probability number That one attempt at the choice ends in this successor and duration.
---@field duration? number In the unit of the instance's reward, if it has one.
---@field others? mssp.OtherOutcome[] The other outcomes of a gamble, the likeliest first.

---@class mssp.OtherOutcome
---@field successor integer
---@field probability number
---@field duration? number
---@field is_worse boolean Whether it is known to be worse than the leg's own outcome.
--- How the agent goes on if later gambles succeed. Only the three likeliest outcomes have one, and
--- on a route with very many gambles only the earlier ones.
---@field sequel? mssp.Sequel
---@field reactions? mssp.Reaction[] Under a table, what other agents then do differently.

---@class mssp.Route
---@field [integer] mssp.Leg
---@field ending "target"|"never"|"overtaken"|"unfinished"

--- Its own gambles have no sequels.
---@class mssp.Sequel
---@field [integer] mssp.Leg
---@field ending "rejoins"|"late"|"target"|"never"|"overtaken"|"unfinished"
---@field rejoins? integer The first leg of the route that makes the agent's next move.

--- An agent's legs from the first one that is not on its route.
---@class mssp.Reaction: mssp.Route
---@field agent integer

--- Bounds the run of a table, which only serves a summary.
local MAX_MOVES = 100000

local Finder = {}
Finder.__index = Finder

--- Calls `action` with a function that gives each agent's traveller, for as long as it runs.
function Finder:with_travellers(action, ...)
    local model <close> = self.instance:model()
    local timing, made = timings.of(self.instance, model), {}
    return (action(self, function(agent)
        made[agent] = made[agent] or travellers.new(self.instance, self.strategy, timing, agent)
        return made[agent]
    end, ...))
end

function Finder:everyone(traveller_of)
    local list = {}
    for agent = 1, self.instance:agents() do
        list[agent] = traveller_of(agent)
    end
    return list
end

function Finder:run_table(traveller_of)
    self.walkers = joint.run(self:everyone(traveller_of), MAX_MOVES)
    for _, walker in ipairs(self.walkers) do
        walker.legs_in_table = #walker.legs
    end
end

function Finder:outline(traveller_of, agent)
    local walker = self.walkers[agent]
        or { state = self.instance:start(agent), step = 0, legs = {} }
    self.walkers[agent] = walker
    return walker.legs.ending and walker.legs
        or search.to_target(traveller_of(agent), walker, walker.legs)
end

function Finder:full_route(traveller_of, agent)
    local legs, walker = self:outline(traveller_of, agent), self.walkers[agent]
    if not walker.has_sequels then
        sequel.add_all(legs, traveller_of(agent), walker.legs_in_table and {
            travellers = self:everyone(traveller_of), legs_in_table = walker.legs_in_table,
            route_of = function(other) return self:outline(traveller_of, other) end })
        walker.has_sequels = true
    end
    return legs
end

--- Returns a function that gives each agent's route, and a quicker one that may leave out the sequels.
--- The routes of a coordinated strategy are one run of all agents together.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return fun(agent: integer): mssp.Route
---@return fun(agent: integer): mssp.Route
function route.finder(instance, strategy)
    arguments.check_fit(instance, strategy)
    local finder = setmetatable({ instance = instance, strategy = strategy, walkers = {} }, Finder)
    if strategy:is_coordinated() then
        finder:with_travellers(Finder.run_table)
    end
    local function for_agent(action)
        return function(agent)
            if not (math.type(agent) and agent % 1 == 0 and agent >= 1
                and agent <= instance:agents()) then
                error("there is no agent " .. tostring(agent), 0)
            end
            return finder:with_travellers(action, math.tointeger(agent))
        end
    end
    return for_agent(Finder.full_route), for_agent(Finder.outline)
end

return route
