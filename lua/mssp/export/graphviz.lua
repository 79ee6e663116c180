--- What a strategy can reach, for Graphviz: a graph of states for each plan, or one of
--- configurations for a table.
local text = require "mssp.text"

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

function Graph:edge(from, to, label, probability, attributes)
    label = probability < 1 and ("%s %s"):format(label, text.number(probability, 3)) or label
    self:add(("  %s -> %s [label=%s%s];"):format(from, to, quote(label), attributes or ""))
end

local function pending(graph)
    return function()
        return table.remove(graph.queue)
    end
end

local function departures_by_state(strategy, agent)
    local steps = {}
    for _, departure in ipairs(strategy:departures(agent)) do
        local choices = steps[departure.state] or {}
        steps[departure.state], choices[departure.choice] = choices, choices[departure.choice] or {}
        table.insert(choices[departure.choice], departure.step)
    end
    return steps
end

local function draw_plan(graph, model, instance, strategy, agent)
    local plan, departures = strategy:plan(agent), departures_by_state(strategy, agent)
    local function node(state, memory, is_start)
        local arrived = instance:is_target(agent, state)
        return graph:node(("%d %d %d"):format(agent, state, memory),
            model:describe(state) .. (plan.memory > 1 and "\nmemory " .. memory or ""),
            not arrived and { state, memory } or nil,
            (arrived and ", peripheries=2" or "") .. (is_start and ", style=bold" or ""))
    end
    local function draw_move(state, memory, move, when)
        for _, edge in ipairs(model:successors(state, move.choice)) do
            graph:edge(node(state, memory), node(edge.state, move.memory),
                model:describe_choice(state, move.choice) .. (when or ""),
                move.probability * edge.probability, when and ", style=dashed")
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
            local steps = departures[state] and departures[state][choice]
            if steps then
                draw_move(state, 0, { choice = choice, memory = 0, probability = 1 },
                    (" (step %s)"):format(text.ranges(steps)))
            end
        end
    end
end

local function draw_plans(graph, model, instance, strategy)
    local groups, by_role = {}, {}
    for agent = 1, instance:agents() do
        local role = ("%d %d %d"):format(strategy:plan(agent).id, instance:start(agent),
            instance:team(agent))
        by_role[role] = by_role[role] or {}
        table.insert(by_role[role], agent)
        groups[#groups + 1] = #by_role[role] == 1 and by_role[role] or nil
    end
    for i, group in ipairs(groups) do
        graph:add(("subgraph cluster_%d {\n  label=%s;"):format(i,
            quote((#group > 1 and "Agents " or "Agent ") .. text.ranges(group))))
        draw_plan(graph, model, instance, strategy, group[1])
        graph:add("}")
    end
end

--- Calls `visit` with the agents' next states and their probability, unless someone arrives.
local function each_outcome(model, instance, states, choices, visit)
    local next_states = {}
    local function extend(agent, probability)
        if agent > #states then
            return visit(table.move(next_states, 1, #states, 1, {}), probability)
        end
        for _, edge in ipairs(model:successors(states[agent], choices[agent])) do
            if not instance:is_target(agent, edge.state) then
                next_states[agent] = edge.state
                extend(agent + 1, probability * edge.probability)
            end
        end
    end
    extend(1, 1)
end

local function draw_table(graph, model, instance, strategy)
    local function node(states)
        local choices, lines = strategy:lookup(states), {}
        for agent, state in ipairs(states) do
            lines[agent] = model:describe(state)
                .. (choices and ": " .. model:describe_choice(state, choices[agent]) or "")
        end
        return graph:node(table.concat(states, " "), table.concat(lines, "\n"),
            choices and { states, choices }, choices and "" or ", style=dashed")
    end
    local starts = {}
    for agent = 1, instance:agents() do
        starts[agent] = instance:start(agent)
    end
    node(starts)
    for place in pending(graph) do
        local from, arrival = node(place[1]), 1
        each_outcome(model, instance, place[1], place[2], function(states, probability)
            arrival = arrival - probability
            graph:edge(from, node(states), "", probability)
        end)
        if arrival > 1e-12 then
            graph:edge(from, graph:node("goal", "arrived", nil, ", peripheries=2"), "", arrival)
        end
    end
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return string?
---@return string? message
return function(instance, strategy)
    local model <close> = instance:model()
    local graph = setmetatable({ names = {}, queue = {}, count = 0, lines = {} }, Graph)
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
