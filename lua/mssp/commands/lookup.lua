local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local moment = require "mssp.cli.moment"
local recorded = require "mssp.cli.recorded"
local saved = require "mssp.cli.saved"
local subject = require "mssp.cli.subject"
local text = require "mssp.text"
local timetable = require "mssp.cli.timetable"

---@type mssp.Command
local lookup = { summary = "Say what each agent of a saved strategy does in a configuration." }

function lookup.configure(parser)
    parser:usage("Usage: mssp lookup MODEL STRATEGY STATE... [--step N | --time T] [OPTIONS]")
    subject.add_model(parser)
    parser:argument("strategy", "A file from `mssp solve --output`, or a stored run.")
    parser:argument("state", "Each agent's state: a label, a number or an expression. "
        .. "For autonomous agents, one stands for all."):args("+")
    moment.add_flags(parser)
    parser:option("--memory", "The memory state of agents that have one (default: 0).")
        :argname("M"):convert(common.number("--memory"))
    clock.add_flags(parser)
    subject.add_exact(parser)
    flags.add_store(parser)
end

local function configuration(model, strategy, names)
    local is_for_all = #names == 1 and not strategy:is_coordinated()
    if #names ~= strategy:agents() and not is_for_all then
        error(("the strategy is for %s, so give one state for each, not %d"):format(
            text.count(strategy:agents(), "agent"), #names), 0)
    end
    local states = {}
    for agent, name in ipairs(names) do
        local found = common.need(model:select(name))
        if #found ~= 1 then
            error(("'%s' must name one state, but names %d"):format(name, #found), 0)
        end
        states[agent] = found[1]
    end
    for agent = #states + 1, strategy:agents() do
        states[agent] = states[1]
    end
    return states
end

local function describe_moves(model, agent, moves)
    local parts = {}
    for i, move in ipairs(moves) do
        parts[i] = model:describe_choice(agent.state, move.choice)
            .. (agent.has_memory and not agent.elapsed
                and (" into memory state %d"):format(move.memory) or "")
            .. (move.probability < 1 and (" [%s]"):format(text.percent(move.probability)) or "")
    end
    return parts[1] and table.concat(parts, ", ") or "no move at this point"
end

local function only_loops(model, state)
    for choice = 0, model:choice_count(state) - 1 do
        local successors = model:successors(state, choice)
        if #successors > 1 or successors[1].state ~= state then
            return false
        end
    end
    return true
end

local function describe_agent(model, number, agent, reward)
    local state, moves = model:describe(agent.state), describe_moves(model, agent, agent.moves)
    if agent.has_arrived then
        return ("Agent %d in %s: has arrived"):format(number, state)
    elseif agent.elapsed then
        return ("Agent %d from %s: %s, under way for %s %s"):format(number, state, moves,
            text.number(agent.elapsed), text.unit(reward))
    elseif not agent.other_times then
        return ("Agent %d in %s: %s%s"):format(number, state, moves,
            only_loops(model, agent.state) and "; it cannot leave this state" or "")
    end
    local lines = timetable.describe(agent.other_times, reward, function(other)
        return describe_moves(model, agent, other)
    end)
    for i, line in ipairs(lines) do
        lines[i] = text.wrap("but " .. line, "  ", "    ")
    end
    return ("Agent %d in %s: %s\n%s"):format(number, state, moves, table.concat(lines, "\n"))
end

local function report(model, strategy, answer)
    local lines, someone_chooses = {}, false
    for i, agent in ipairs(answer.agents) do
        lines[i] = describe_agent(model, i, agent, answer.reward)
        someone_chooses = someone_chooses or not agent.elapsed
    end
    lines[#lines + 1] = answer.depends_on_clock and text.wrap(("The move depends on the clock. "
        .. "An agent's first move holds at %s and at all times that are not listed, whether or not "
        .. "it can be there then. %s gives the moves of one moment."):format(
        answer.reward and "time 0" or "step 0", answer.reward and "--time T" or "--step N"), "")
        or nil
    if strategy:is_coordinated() and someone_chooses and not answer.in_table then
        lines[#lines + 1] = text.wrap(("The table lacks this configuration%s, so from here on "
            .. "each agent follows its own rule."):format(strategy:is_clocked()
                and " at this time (see --step and --time)" or ""), "")
    end
    return table.concat(lines, "\n")
end

local function certain(choice)
    return { { choice = choice, memory = 0, probability = 1.0 } }
end

--- Returns functions of the step: the table's choices, if it has the configuration, and an agent's moves.
local function decisions(args, model, strategy, states, now)
    local rows = {}
    local function row_at(step)
        rows[step] = rows[step] or {
            common.checked(strategy.lookup, strategy, states, now.progress, now.choices, step) }
        return rows[step][1]
    end
    return row_at, function(agent, step)
        local running, choices = now.choices[agent], row_at(step)
        local moves = running and certain(running)
            or choices and (choices[agent] and certain(choices[agent]) or {})
            or common.checked(strategy.moves, strategy, agent, states[agent], step, args.memory)
        for _, move in ipairs(moves) do
            move.action = model:action(states[agent], move.choice)
        end
        return moves
    end
end

local function add_other_times(answer, strategy, moves_of, now)
    local changes = timetable.changes(strategy)
    answer.depends_on_clock = false
    for number, agent in ipairs(answer.agents) do
        local periods = timetable.other_periods(changes(number, agent.state), function(step)
            return moves_of(number, step)
        end, now.time_of)
        agent.other_times = periods[1] and periods
        answer.depends_on_clock = answer.depends_on_clock or #periods > 0
    end
end

--- The first target of each agent that is in one, which is where a table lists it. Only the
--- strategy's record knows the targets.
local function arrivals_among(states, groups)
    local before, arrived = 0, {}
    for _, group in ipairs(groups or {}) do
        local is_target = {}
        for _, state in ipairs(group.to) do
            is_target[state] = true
        end
        for number = before + 1, math.min(before + group.count, #states) do
            arrived[number] = is_target[states[number]] and group.to[1]
        end
        before = before + group.count
    end
    return arrived
end

function lookup.run(args)
    local model = recorded.model(args, args.strategy)
    local strategy = saved.strategy(args, args.strategy, model)
    local states = configuration(model, strategy, args.state)
    local now = moment.of(args, model, strategy, states)
    local arrived = arrivals_among(states, (saved.origin(args, args.strategy) or {}).agents)
    local listed = {}
    for agent, state in ipairs(states) do
        listed[agent] = strategy:rows() > 0 and arrived[agent] or state
    end
    local row_at, moves_of = decisions(args, model, strategy, listed, now)
    local answer = { in_table = row_at(now.step or 0) ~= nil, agents = {}, reward = now.reward,
        tick = now.tick }
    for agent, state in ipairs(states) do
        local moves = moves_of(agent, now.step or 0)
        answer.agents[agent] = { state = state, moves = moves, waits = #moves == 0 or nil,
            has_memory = strategy:plan(agent).memory > 1,
            has_arrived = arrived[agent] and true or nil,
            elapsed = now.choices[agent] and (now.progress[agent] - 1) * now.tick }
    end
    if not now.step then
        add_other_times(answer, strategy, moves_of, now)
    end
    return answer, function()
        return report(model, strategy, answer)
    end
end

return lookup
