local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local moment = require "mssp.cli.moment"
local saved = require "mssp.cli.saved"
local subject = require "mssp.cli.subject"
local text = require "mssp.text"

---@type mssp.Command
local lookup = { summary = "Say what each agent of a saved strategy does in a configuration." }

function lookup.configure(parser)
    parser:usage("Usage: mssp lookup MODEL STRATEGY STATE... [--step N | --time T] [OPTIONS]")
    subject.add_model(parser)
    parser:argument("strategy", "A file from `mssp solve --output`, or a stored run.")
    parser:argument("state", "Each agent's state: a label, a number or an expression."):args("+")
    moment.add_flags(parser)
    parser:option("--memory", "The memory state of agents that have one (default: 0).")
        :argname("M"):convert(common.number("--memory"))
    clock.add_flags(parser)
    subject.add_exact(parser)
    flags.add_store(parser)
end

local function configuration(model, strategy, names)
    if #names ~= strategy:agents() then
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
    return states
end

local function describe_moves(model, agent)
    local parts = {}
    for i, move in ipairs(agent.moves) do
        parts[i] = model:describe_choice(agent.state, move.choice)
            .. (agent.has_memory and not agent.elapsed
                and (" into memory state %d"):format(move.memory) or "")
            .. (move.probability < 1 and (" [%s]"):format(text.percent(move.probability)) or "")
    end
    return table.concat(parts, ", ")
end

local function describe_agent(model, number, agent, unit)
    local state = model:describe(agent.state)
    if agent.elapsed then
        return ("Agent %d from %s: %s, under way for %s %s"):format(number, state,
            describe_moves(model, agent), text.number(agent.elapsed), unit)
    end
    return ("Agent %d in %s: %s"):format(number, state,
        agent.waits and "no move at this point" or describe_moves(model, agent))
end

local function report(model, strategy, answer)
    local lines, someone_chooses = {}, false
    for i, agent in ipairs(answer.agents) do
        lines[i] = describe_agent(model, i, agent, text.unit(answer.reward))
        someone_chooses = someone_chooses or not agent.elapsed
    end
    if strategy:is_coordinated() and someone_chooses and not answer.in_table then
        lines[#lines + 1] = ("The table lacks this configuration%s, so from here on each agent "
            .. "follows its own rule."):format(strategy:is_clocked()
                and " at this time (see --step and --time)" or "")
    end
    return table.concat(lines, "\n")
end

local function certain(choice)
    return { { choice = choice, memory = 0, probability = 1.0 } }
end

function lookup.run(args)
    local model = subject.model(args)
    local strategy = saved.strategy(args, args.strategy, model)
    local states = configuration(model, strategy, args.state)
    local now = moment.of(args, model, strategy, states)
    local choices = common.checked(strategy.lookup, strategy, states, now.progress, now.choices,
        now.step)
    local answer = { in_table = choices ~= nil, agents = {}, reward = now.reward, tick = now.tick }
    for agent, state in ipairs(states) do
        local running = now.choices[agent]
        local moves = running and certain(running)
            or choices and (choices[agent] and certain(choices[agent]) or {})
            or common.checked(strategy.moves, strategy, agent, state, now.step, args.memory)
        for _, move in ipairs(moves) do
            move.action = model:action(state, move.choice)
        end
        answer.agents[agent] = { state = state, moves = moves, waits = #moves == 0 or nil,
            has_memory = strategy:plan(agent).memory > 1,
            elapsed = running and (now.progress[agent] - 1) * now.tick }
    end
    return answer, function()
        return report(model, strategy, answer)
    end
end

return lookup
