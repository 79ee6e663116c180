--- Tells a person what each agent should do.
local route = require "mssp.route"
local runs_alike = require("mssp.instance").runs
local text = require "mssp.text"
local timings = require "mssp.timing"

local explain = {}

local MAX_GROUPS, MAX_RANGES = 12, 8
local FIRST_RUNS, LAST_RUNS = 7, 3
local INDENT = "    "

local ENDINGS = {
    target = "arrive.",
    never = "no target is reached from there.",
    overtaken = "by then another agent has arrived.",
    unfinished = "and so on.",
}

--- Merges consecutive legs of one action. Odds that round to certainty are not worth a mention.
local function runs_of(model, legs)
    local runs = {}
    for _, leg in ipairs(legs) do
        local name = model:describe_choice(leg.state, leg.choice)
        if leg.chance < 0.995 then
            name = ("%s [%s%%]"):format(name, text.number(100 * leg.chance, 2))
        end
        if #runs == 0 or runs[#runs].name ~= name then
            runs[#runs + 1] = { name = name, from = leg.state, count = 0 }
        end
        runs[#runs].count, runs[#runs].to = runs[#runs].count + 1, leg.successor
    end
    return runs
end

local function shorten(runs)
    if #runs <= FIRST_RUNS + LAST_RUNS + 1 then
        return runs
    end
    local last, moves = #runs - LAST_RUNS, 0
    for i = FIRST_RUNS + 1, last do
        moves = moves + runs[i].count
    end
    local short = table.move(runs, 1, FIRST_RUNS, 1, {})
    short[FIRST_RUNS + 1] = { name = ("... %d more moves"):format(moves), count = 1,
        from = runs[FIRST_RUNS].to, to = runs[last].to }
    return table.move(runs, last + 1, #runs, FIRST_RUNS + 2, short)
end

--- The likeliest route through a city is still rare, so its time comes with its chance. Under a
--- table that chance would depend on the other agents too.
local function describe_ending(timing, legs, is_coordinated)
    if not timing.is_timed or legs.ending ~= "target" then
        return ENDINGS[legs.ending]
    end
    local time, chance = 0, 1
    for _, leg in ipairs(legs) do
        time, chance = time + leg.duration, chance * leg.chance * leg.probability
    end
    return ("arrive %s%s."):format(time == 0 and "at once" or "after " .. timing:amount(time),
        (is_coordinated or chance > 1 - 1e-9) and ""
            or (" (%s of trips go exactly so)"):format(text.percent(chance)))
end

local function describe_route(model, legs, ending)
    if #legs == 0 and legs.ending == "target" then
        return INDENT .. "already on a target."
    end
    local pieces = {}
    for i, run in ipairs(shorten(runs_of(model, legs))) do
        pieces[i] = ("%s%s %s,"):format(run.name, run.count > 1 and " x" .. run.count or "",
            run.to == run.from and "in place" or "to " .. model:describe(run.to, run.from))
    end
    pieces[#pieces + 1] = ending
    return text.fill(pieces, INDENT)
end

--- The best example of a departure is one that a delay on the route would lead to; the next best
--- is one that the route takes.
local function example_among(ranges, legs)
    local on_route, taken = {}, nil
    for i, leg in ipairs(legs) do
        on_route[leg.state] = { step = leg.step or i - 1, choice = leg.choice }
    end
    for _, range in ipairs(ranges) do
        local planned = on_route[range.state]
        if planned and range.last > planned.step and range.choice ~= planned.choice then
            return range
        elseif planned and range.first <= planned.step and planned.step <= range.last then
            taken = taken or range
        end
    end
    return taken or ranges[1]
end

local function describe_moment(timing, range)
    if not timing.is_timed then
        return "at step " .. range.first
    end
    return range.last == 0 and "at the start"
        or ("after %s %s"):format(timing:span(range), timing.unit)
end

--- In unit steps each step of a range is a case. Ticks are too many for that to mean much.
local function describe_extent(timing, ranges, horizon)
    if timing.is_timed then
        return #ranges == 1 and "1 case:" or ("%d cases up to %s, such as"):format(#ranges,
            timing:amount(timing:time(horizon - 1)))
    end
    local cases = 0
    for _, range in ipairs(ranges) do
        cases = cases + range.last - range.first + 1
    end
    return ("%s up to step %d, such as"):format(text.count(cases, "case"), horizon - 1)
end

local function describe_departures(model, timing, strategy, agent, legs)
    local ranges, horizon = strategy:departure_ranges(agent), strategy:plan(agent).horizon
    local example = example_among(ranges, legs)
    local usual = strategy:moves(agent, example.state, horizon)[1].choice
    return text.wrap(("Watch the clock: the plan departs from its rule in %s %s instead of %s in "
        .. "%s %s."):format(describe_extent(timing, ranges, horizon),
        model:describe_choice(example.state, example.choice),
        model:describe_choice(example.state, usual), model:describe(example.state),
        describe_moment(timing, example)), INDENT)
end

local function describe_group(model, timing, strategy, group)
    local agent, legs = group[1], group.route
    local ending = describe_ending(timing, legs, strategy:is_coordinated())
    local plan, lines = strategy:plan(agent), { describe_route(model, legs, ending) }
    if group.plans > 1 then
        lines[2] = ("%sOff this route they follow %d different plans%s"):format(INDENT, group.plans,
            (plan.horizon > 0 or plan.randomised) and ("; this is agent %d's."):format(agent)
                or ".")
    end
    if plan.horizon > 0 then
        lines[#lines + 1] = describe_departures(model, timing, strategy, agent, legs)
    elseif plan.randomised then
        lines[#lines + 1] = INDENT .. "The rule is randomised"
            .. (plan.memory > 1 and (", with %d memory states"):format(plan.memory) or "")
            .. "; brackets give the chance of a choice below 99.5%."
    end
    return table.concat(lines, "\n")
end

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
        choices[i] = leg.state .. ":" .. leg.choice
    end
    return table.concat(choices, " ")
end

--- Agents act alike if they share a start, targets and the likeliest route. `plans` counts the plans
--- in a group.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return {[integer]: integer, plans: integer, route: mssp.Route}[]
function explain.groups(instance, strategy)
    local route_of = route.finder(instance, strategy)
    local groups, by_route, by_plan = {}, {}, {}
    local function group_of(agent)
        local task = ("%d %d "):format(instance:start(agent), instance:team(agent))
        local plan = task .. strategy:plan(agent).id
        if by_plan[plan] and not strategy:is_coordinated() then
            return by_plan[plan]
        end
        local legs = route_of(agent)
        local key = task .. route_key(legs)
        if not by_route[key] then
            by_route[key] = { plans = 0, route = legs }
            groups[#groups + 1] = by_route[key]
        end
        by_route[key].plans = by_route[key].plans + (by_plan[plan] and 0 or 1)
        by_plan[plan] = by_route[key]
        return by_route[key]
    end
    for first, last in runs_alike(instance, strategy) do
        -- A table may send agents with one plan different ways.
        local shared = not strategy:is_coordinated() and group_of(first)
        for agent = first, last do
            local group = shared or group_of(agent)
            group[#group + 1] = agent
        end
    end
    return groups
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return string
function explain.strategy(instance, strategy)
    local groups = explain.groups(instance, strategy)
    local model <close> = instance:model()
    local timing = timings.of(instance, model)
    local lines = { "Likeliest routes, leaving out delays:" }
    local asked = instance:question()
    if asked.kind == "deadline" and asked.number < math.huge then
        lines[1] = "Likeliest routes, in time if possible, leaving out delays:"
    end
    if strategy:is_coordinated() then
        lines[1] = text.wrap(("The agents react to each other, by a table of %s%s. The likeliest "
            .. "run, leaving out delays:"):format(text.count(strategy:rows(), "configuration"),
            strategy:is_clocked() and " with their times" or ""), "")
    end
    for i = 1, math.min(#groups, MAX_GROUPS) do
        local agent = groups[i][1]
        lines[#lines + 1] = ("  %s, from %s:\n%s"):format(explain.name_agents(groups[i]),
            model:describe(instance:start(agent)),
            describe_group(model, timing, strategy, groups[i]))
    end
    if #groups > MAX_GROUPS then
        lines[#lines + 1] = ("  ... and %s; the saved strategy has them all."):format(
            text.count(#groups - MAX_GROUPS, "more group"))
    end
    return text.printable(table.concat(lines, "\n"))
end

return explain
