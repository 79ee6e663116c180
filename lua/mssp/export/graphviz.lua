--- What a strategy can reach, for Graphviz: a graph of states for each plan, or one of
--- configurations for a table.
local configuration = require "mssp.configuration"
local text = require "mssp.text"
local timings = require "mssp.timing"

--- Graphviz itself takes minutes beyond this.
local MOST_NODES = 5000
local TOO_LARGE = {}
local UNLIKELY = 1e-6

--- Graphviz reads escapes and HTML entities even in a quoted label.
local function quote(label)
    local plain = text.printable(text.utf8(label)):gsub('["\\]', "\\%0"):gsub("&", "&amp;")
    return '"' .. plain:gsub("\n", "\\n") .. '"'
end

local Graph = {}
Graph.__index = Graph

--- Gives the node's name, and queues `place` if the node is new.
function Graph:node(key, label, place, attributes)
    if not self.names[key] then
        self.count = self.count + 1
        if self.count > MOST_NODES then
            error(TOO_LARGE)
        end
        self.names[key], self.queue[#self.queue + 1] = "n" .. self.count, place
        self:add(("  %s [label=%s%s];"):format(self.names[key], quote(label), attributes or ""))
    end
    return self.names[key]
end

function Graph:add(line)
    self.lines[#self.lines + 1] = line
end

function Graph:edge(from, to, label, probability, duration, attributes)
    label = probability < 1 and ("%s %s"):format(label, text.number(probability, 3)) or label
    label = duration and ("%s\n%s"):format(label, duration):gsub("^\n", "") or label
    self:add(("  %s -> %s [label=%s%s];"):format(from, to, quote(label), attributes or ""))
end

local function pending(graph)
    return function()
        return table.remove(graph.queue)
    end
end

--- What an edge says of its duration; nothing in unit steps.
local function describe_duration(timing, time)
    return timing.is_timed and (time == 0 and "at once" or timing:amount(time)) or nil
end

local function departures_by_state(strategy, agent)
    local ranges = {}
    for _, range in ipairs(strategy:departure_ranges(agent)) do
        local choices = ranges[range.state] or {}
        ranges[range.state], choices[range.choice] = choices, choices[range.choice] or {}
        table.insert(choices[range.choice], range)
    end
    return ranges
end

local function describe_moments(timing, ranges)
    local spans = {}
    for i, range in ipairs(ranges) do
        spans[i] = timing.is_timed and timing:span(range)
            or range.first == range.last and range.first or range.first .. "-" .. range.last
    end
    return timing.is_timed and (" (after %s %s)"):format(table.concat(spans, ", "), timing.unit)
        or (" (step %s)"):format(table.concat(spans, ", "))
end

local function draw_plan(graph, model, instance, strategy, agent)
    local plan, departures = strategy:plan(agent), departures_by_state(strategy, agent)
    local timing = graph.timing
    local function node(state, memory, is_start)
        local arrived = instance:is_target(agent, state)
        return graph:node(("%d %d %d"):format(agent, state, memory),
            model:describe(state) .. (plan.memory > 1 and "\nmemory " .. memory or ""),
            not (arrived or timing.avoided[state]) and { state, memory } or nil,
            (arrived and ", peripheries=2" or "") .. (is_start and ", style=bold" or ""))
    end
    local function draw_move(state, memory, move, when)
        for _, edge in ipairs(timing:outcomes(state, move.choice)) do
            graph:edge(node(state, memory), node(edge.state, move.memory),
                model:describe_choice(state, move.choice) .. (when or ""),
                move.probability * edge.probability, describe_duration(timing, edge.duration),
                when and ", style=dashed")
        end
    end
    node(instance:start(agent), 0, true)
    for place in pending(graph) do
        local state, memory = place[1], place[2]
        for _, move in ipairs(strategy:moves(agent, state, plan.horizon, memory)) do
            if move.probability > UNLIKELY then
                draw_move(state, memory, move)
            end
        end
        for choice = 0, model:choice_count(state) - 1 do
            local ranges = departures[state] and departures[state][choice]
            if ranges then
                draw_move(state, 0, { choice = choice, memory = 0, probability = 1 },
                    describe_moments(timing, ranges))
            end
        end
    end
end

local function draw_plans(graph, model, instance, strategy)
    local groups, by_role = {}, {}
    for first, last in require("mssp.instance").runs(instance, strategy) do
        local role = ("%d %d %d"):format(strategy:plan(first).id, instance:start(first),
            instance:team(first))
        local group = by_role[role] or {}
        groups[#groups + 1] = not by_role[role] and group or nil
        by_role[role] = group
        for agent = first, last do
            group[#group + 1] = agent
        end
    end
    for i, group in ipairs(groups) do
        graph:add(("subgraph cluster_%d {\n  label=%s;"):format(i,
            quote((#group > 1 and "Agents " or "Agent ") .. text.ranges(group))))
        draw_plan(graph, model, instance, strategy, group[1])
        graph:add("}")
    end
end

--- Where the agent may be after `ticks`, and how likely.
local function places_after(timing, at, agent, ticks)
    if not at.choices[agent] then
        return { { state = at.states[agent], progress = 0, choice = false, probability = 1 } }
    end
    local elapsed, places = configuration.elapsed(at, agent) + ticks, {}
    local total, goes_on = 0, 0
    for _, outcome in ipairs(configuration.outcomes_left(timing, at, agent)) do
        total = total + outcome.probability
        if outcome.ticks > elapsed then
            goes_on = goes_on + outcome.probability
        else
            places[#places + 1] = { state = outcome.state, progress = 0, choice = false,
                probability = outcome.probability }
        end
    end
    places[#places + 1] = goes_on > 0 and { state = at.states[agent], progress = elapsed + 1,
        choice = at.choices[agent], probability = goes_on } or nil
    for _, place in ipairs(places) do
        place.probability = place.probability / total
    end
    return places
end

--- Calls `visit` with each configuration after `ticks` and its probability, unless it ends the run.
local function each_successor(timing, instance, at, ticks, visit)
    local chosen = {}
    local function extend(agent, probability)
        if agent <= #at.states then
            for _, place in ipairs(places_after(timing, at, agent, ticks)) do
                chosen[agent] = place
                extend(agent + 1, probability * place.probability)
            end
            return
        end
        local after = { states = {}, progress = {}, choices = {},
            tick = at.tick and at.tick + ticks }
        for i, place in ipairs(chosen) do
            after.states[i], after.progress[i], after.choices[i] =
                place.state, place.progress, place.choice
        end
        if not configuration.is_over(instance, after) then
            visit(after, probability)
        end
    end
    extend(1, 1)
end

local function describe_configuration(model, timing, at)
    local lines = {}
    for agent, state in ipairs(at.states) do
        local choice, elapsed = at.choices[agent], configuration.elapsed(at, agent)
        lines[agent] = model:describe(state)
            .. (choice and ": " .. model:describe_choice(state, choice) or "")
            .. (at.progress[agent] > 0
                and ", under way for " .. timing:amount(timing:time(elapsed)) or "")
    end
    lines[#lines + 1] = at.tick and "after " .. timing:amount(timing:time(at.tick))
    return table.concat(lines, "\n")
end

local function draw_table(graph, model, instance, strategy)
    local timing = graph.timing
    local function node(at)
        local key = configuration.key(at)
        if graph.names[key] then
            return graph.names[key]
        end
        local is_listed = configuration.decide(instance, strategy, at)
        return graph:node(key, describe_configuration(model, timing, at), is_listed and at or nil,
            is_listed and "" or ", style=dashed")
    end
    local function draw_event(at, ticks)
        local from, arrival = node(at), 1
        local duration = describe_duration(timing, timing:time(ticks))
        each_successor(timing, instance, at, ticks, function(after, probability)
            arrival = arrival - probability
            graph:edge(from, node(after), "", probability, duration)
        end)
        if arrival > 1e-12 then
            graph:edge(from, graph:node("goal", "arrived", nil, ", peripheries=2"), "", arrival,
                duration)
        end
    end
    node(configuration.start(instance, strategy))
    for at in pending(graph) do
        local ticks = configuration.next_event(timing, at)
        if ticks then
            draw_event(at, ticks)
        end
    end
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return string?
---@return string? message
return function(instance, strategy)
    local model <close> = instance:model()
    local graph = setmetatable({ names = {}, queue = {}, count = 0, lines = {},
        timing = timings.of(instance, model) }, Graph)
    graph:add("digraph strategy {\nrankdir=LR;\nnode [shape=box];")
    local draw = strategy:rows() > 0 and draw_table or draw_plans
    local finished, failure = pcall(draw, graph, model, instance, strategy)
    if failure == TOO_LARGE then
        return nil, ("the strategy reaches more than %d states or configurations, too many to "
            .. "draw; export it as CSV"):format(MOST_NODES)
    elseif not finished then
        error(failure, 0)
    end
    return table.concat(graph.lines, "\n") .. "\n}\n"
end
