--- Tells a person what each agent should do.
local departures = require "mssp.explain.departures"
local failures = require "mssp.explain.failures"
local phrases = require "mssp.explain.legs"
local route = require "mssp.route"
local runs_alike = require("mssp.instance").runs
local text = require "mssp.text"
local timings = require "mssp.timing"

local explain = {}

local MAX_GROUPS, MAX_RANGES = 12, 8
local FIRST_RUNS, LAST_RUNS = 7, 3
--- The more groups there are, the less is said of each. They share these numbers of plans and of
--- kinds of gamble, but each gets one.
local PLANS_IN_ALL, KINDS_IN_ALL, MOST_IN_A_GROUP = 6, 12, 3
local INDENT, FURTHER = "    ", "  "

--- "Agent 3", "Agents 1-2, 5".
---@param agents integer[]
---@return string
function explain.name_agents(agents)
    local ranges, count = text.ranges(agents, MAX_RANGES)
    if count > MAX_RANGES then
        return ("%d agents (%s)"):format(#agents, ranges)
    end
    return (#agents == 1 and "Agent " or "Agents ") .. ranges
end

local function route_key(legs)
    local choices = {}
    for i, leg in ipairs(legs) do
        choices[i] = ("%d:%d:%d:%s"):format(leg.state, leg.choice, leg.successor, leg.duration)
    end
    return table.concat(choices, " ")
end

local function append_range(agents, range)
    local offset = #agents + 1 - range.first
    for agent = range.first, range.last do
        agents[offset + agent] = agent
    end
end

local function name_cohort(cohort)
    local agents = {}
    for _, range in ipairs(cohort) do
        append_range(agents, range)
    end
    return explain.name_agents(agents)
end

--- Agents with the same start, targets and route.
---@class mssp.RouteGroup
---@field [integer] integer
---@field route mssp.Route Without sequels.
---@field plans integer
---@field cohorts {first: integer, last: integer}[][] Its agents again, by plan and in ranges.

local function groups_by(outline_of, instance, strategy)
    local groups, by_route, by_plan = {}, {}, {}
    local function place_of(agent)
        local task = ("%d %d "):format(instance:start(agent), instance:team(agent))
        local plan = task .. strategy:plan(agent).id
        if by_plan[plan] and not strategy:is_coordinated() then
            return by_plan[plan]
        end
        local legs = outline_of(agent)
        local key = task .. route_key(legs)
        if not by_route[key] then
            by_route[key] = { plans = 0, route = legs, cohorts = {} }
            groups[#groups + 1] = by_route[key]
        end
        local group = by_route[key]
        if not (by_plan[plan] and by_plan[plan].group == group) then
            by_plan[plan] = { group = group, cohort = {} }
            group.plans, group.cohorts[group.plans + 1] = group.plans + 1, by_plan[plan].cohort
        end
        return by_plan[plan]
    end
    for first, last in runs_alike(instance, strategy) do
        -- A table may send agents with one plan different ways.
        local size = strategy:is_coordinated() and 1 or last - first + 1
        for from = first, last, size do
            local place = place_of(from)
            table.insert(place.cohort, { first = from, last = from + size - 1 })
            append_range(place.group, place.cohort[#place.cohort])
        end
    end
    return groups
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return mssp.RouteGroup[]
function explain.groups(instance, strategy)
    return groups_by(select(2, route.finder(instance, strategy)), instance, strategy)
end

local Page = {}
Page.__index = Page

--- A route without a failure may be rare, so its time comes with its chance. Under a table that
--- chance would depend on the other agents too.
function Page:ending(legs)
    local chance = 1
    for _, leg in ipairs(legs) do
        chance = chance * leg.chance * leg.probability
    end
    local is_certain = chance > 1 - 1e-9
    if legs.ending ~= "target" or is_certain and not self.timing.is_timed then
        return { phrases.ending(legs.ending) }
    end
    local arrival = phrases.arrival(self.timing, phrases.time(legs))
    return (is_certain or self.strategy:is_coordinated()) and { arrival .. "." }
        or { arrival, ("(%s of trips go exactly so)."):format(phrases.chance(chance)) }
end

function Page:route(legs)
    if #legs == 0 and legs.ending == "target" then
        return INDENT .. "already on a target."
    end
    local pieces = phrases.pieces(self.model, legs, FIRST_RUNS, LAST_RUNS)
    for _, piece in ipairs(self:ending(legs)) do
        pieces[#pieces + 1] = piece
    end
    return text.fill(pieces, INDENT)
end

--- What an agent does off its route, as paragraphs in pieces.
function Page:details(cohort)
    local agent = cohort[1].first
    local legs, plan = self.route_of(agent), self.strategy:plan(agent)
    local paragraphs = failures.describe(self.model, self.timing, legs, self.kinds,
        self.strategy:rows() > 0 and cohort[2] and agent)
    if plan.horizon > 0 then
        paragraphs[#paragraphs + 1] =
            text.words(departures.describe(self.model, self.timing, self.strategy, agent, legs))
    elseif plan.randomised then
        paragraphs[#paragraphs + 1] = text.words("The rule is randomised"
            .. (plan.memory > 1 and (", with %d memory states"):format(plan.memory) or "")
            .. "; a choice that is less than 99.5% sure says how often it is chosen.")
    end
    return paragraphs
end

local function add_paragraphs(lines, paragraphs, indent)
    for _, pieces in ipairs(paragraphs) do
        lines[#lines + 1] = text.fill(pieces, indent, indent .. FURTHER)
    end
end

--- Removes the paragraphs with which all the lists begin, and returns them.
local function take_shared(lists)
    local shared = {}
    while lists[1][1] do
        for _, list in ipairs(lists) do
            if table.concat(list[1] or {}) ~= table.concat(lists[1][1]) then
                return shared
            end
        end
        shared[#shared + 1] = lists[1][1]
        for _, list in ipairs(lists) do
            table.remove(list, 1)
        end
    end
    return shared
end

function Page:add_group(lines, group)
    lines[#lines + 1] = text.fill({ explain.name_agents(group) .. ",",
        ("from %s:"):format(self.model:describe(self.instance:start(group[1]))) }, FURTHER, INDENT)
    lines[#lines + 1] = self:route(group.route)
    local details = {}
    for i = 1, group.plans <= self.plans and group.plans or 1 do
        details[i] = self:details(group.cohorts[i])
    end
    if #details == group.plans then
        add_paragraphs(lines, take_shared(details), INDENT)
    elseif details[1][1] then
        lines[#lines + 1] = text.wrap(("Off this route they follow %d different plans, such as "
            .. "this one."):format(group.plans), INDENT)
    end
    for i, paragraphs in ipairs(details) do
        lines[#lines + 1] = paragraphs[1]
            and text.wrap(name_cohort(group.cohorts[i]) .. ":", INDENT)
        add_paragraphs(lines, paragraphs, INDENT .. FURTHER)
    end
end

local function has_gambles(groups)
    for i = 1, math.min(#groups, MAX_GROUPS) do
        for _, leg in ipairs(groups[i].route) do
            if leg.others then
                return true
            end
        end
    end
    return false
end

local function heading(strategy, groups)
    local condition = has_gambles(groups)
        and " if the gambles go well, with their chances in brackets:" or ":"
    if not strategy:is_coordinated() then
        return "Routes" .. condition
    end
    return ("The agents react to each other, by a table of %s%s. Their run%s"):format(
        text.count(strategy:rows(), "configuration"),
        strategy:is_clocked() and " with their times" or "", condition)
end

local function share(total, among)
    return math.max(math.min(total // among, MOST_IN_A_GROUP), 1)
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return string
function explain.strategy(instance, strategy)
    local route_of, outline_of = route.finder(instance, strategy)
    local groups = groups_by(outline_of, instance, strategy)
    local model <close> = instance:model()
    local page = setmetatable({ instance = instance, strategy = strategy, model = model,
        timing = timings.of(instance, model), route_of = route_of,
        plans = share(PLANS_IN_ALL, #groups), kinds = share(KINDS_IN_ALL, #groups) }, Page)
    local lines = { text.wrap(heading(strategy, groups), "") }
    for i = 1, math.min(#groups, MAX_GROUPS) do
        page:add_group(lines, groups[i])
    end
    if #groups > MAX_GROUPS then
        lines[#lines + 1] = text.wrap(("... and %s; the saved strategy has them all."):format(
            text.count(#groups - MAX_GROUPS, "more group")), FURTHER)
    end
    return text.printable(table.concat(lines, "\n"))
end

return explain
