local asking = require "mssp.cli.question"
local chance = require "mssp.export.chance"
local check = require "mssp.export.check"
local common = require "mssp.cli.common"
local core = require "mssp.core"
local flags = require "mssp.cli.flags"
local guard = require "mssp.cli.guard"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local question = require "mssp.question"
local recorded = require "mssp.cli.recorded"
local solving = require "mssp.cli.solving"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"
local wording = require "mssp.wording"

---@type mssp.Command
local export = { summary = "Write a model, product or chain for a checker, or a strategy." }

local FORMATS = { tra = "prism", drn = "drn", csv = "csv", dot = "dot", gv = "dot" }
local LARGE_CHAIN = 100000

function export.configure(parser)
    parser:usage("Usage: mssp export MODEL --output FILE [--product|--chain|--curves] [OPTIONS]")
    parser:epilog(
        "Chains, CSV and Graphviz show the --strategy, or else the one that solving finds.")
    subject.add_instance(parser)
    require("mssp.cli.properties").add_file(parser)
    parser:option("--output", "A .tra, .drn, .csv or .dot file."):argname("FILE"):count(1)
    parser:option("--format", "The format, if the name does not tell (default: prism).")
        :choices { "prism", "drn", "csv", "dot" }
    parser:mutex(
        parser:flag("--product", "The MDP of all agents, whose optimum is the coordinated one."),
        parser:flag("--chain", "The Markov chain that the strategy induces."),
        parser:flag("--curves", "Each plan's own chain. Unlike --chain, this check does not grow "
            .. "with the agents."))
    parser:option("--strategy", "A file from `mssp solve --output`, or a stored run.")
        :argname("STRATEGY")
    recorded.add_flags(parser)
    parser:flag("--symmetric", "Merge states that differ only in the order of like agents.")
    parser:flag("--decimals", "Round a model's fractions. A product's or chain's are rounded "
        .. "unless --exact is given.")
    solving.add_flags(parser)
end

--- Also gives the answer so far, with the strategy's value.
local function find_strategy(args)
    if not args.strategy then
        local instance, result = solving.run(args)
        return instance, result.strategy,
            { value = result.value, exact = result.exact, chance = result.chance,
                notes = result.notes, agents_needed = result.agents_needed,
                confidence = result.confidence }
    end
    solving.refuse_flags(args, "--strategy gives the strategy")
    local instance, strategy, notes = recorded.with_strategy(args, args.strategy)
    local options = flags.options(args)
    local found = common.need(progress.during(options, mssp.evaluate, instance, strategy, options))
    return instance, strategy,
        { value = found.value, exact = found.exact, chance = found.chance, notes = notes }
end

local function describe_strategy(instance, answer)
    local whom = "a strategy for " .. text.count(instance:agents(), "agent")
    if answer.question == "time" and not answer.avoided and answer.arrivals == 1 then
        return ("%s that takes %s %s."):format(whom, text.number(answer.value), instance:unit())
    end
    return ("%s; the %s: %s"):format(whom, wording.question(answer), wording.figure(answer))
end

local function export_strategy(args, format)
    local instance, strategy, answer = find_strategy(args)
    common.need(mssp.write_file(args.output,
        common.need(mssp.format_strategy(instance, strategy, format))))
    answer.output, answer.format, answer.kind = args.output, format, "strategy"
    answer.notes = summary.on_targets(instance, answer.notes)
    return question.label(answer, instance), function()
        return summary.finish(
            { ("Wrote %s: %s"):format(args.output, describe_strategy(instance, answer)) },
            answer.notes)
    end
end

--- The answer names the reward that counts the time, and a joint model has no other.
local function describe_joint(answer, instance)
    question.label(answer, instance)
    answer.notes = summary.on_targets(instance, answer.notes)
    if instance:is_rounded() then
        table.insert(answer.notes, ("The export has the durations rounded to ticks of %s, so a "
            .. "checker finds the rounded model's value."):format(instance:clock().tick))
    end
end

--- Also gives the answer so far, and the model's reward structure to check; none for steps. Last
--- comes how to check a deadline or a confidence.
local function build_model(args, kind)
    if kind ~= "chain" then
        solving.refuse_flags(args, "only --chain, --curves, CSV and Graphviz show a strategy")
    end
    if kind == "model" then
        asking.refuse_flags(args, "a model alone has no question; add --product or --chain")
        local model = subject.model(args)
        return model, { reward = args.reward },
            args.reward and common.need(model:find_reward(args.reward))
    end
    local given = flags.options(args)
    local limits = { symmetric = args.symmetric, time_limit = given.time_limit,
        memory_limit = given.memory_limit }
    local instance, strategy, answer
    if kind == "product" then
        instance, answer = subject.instance(args)
    else
        instance, strategy, answer = find_strategy(args)
    end
    local plan = question.is_about_chance(instance:question().kind)
        and chance.plan(instance, answer.value, args.exact) or nil
    local exported = plan and plan.instance or instance
    limits.elapsed = plan and plan.elapsed
    local model = strategy
        and common.need(progress.during(limits, mssp.chain, exported, strategy, limits))
        or common.need(progress.during(limits, mssp.product, exported, limits))
    describe_joint(answer, instance)
    if strategy and strategy:rows() == 0 and instance:agents() > 1
        and model:states() > LARGE_CHAIN then
        table.insert(answer.notes, "A checker may take minutes over so large a chain. --curves "
            .. "checks the same value on far smaller ones.")
    end
    return model, answer, model:rewards()[1] and 1, plan
end

local function add_check(answer, model, exported)
    exported.label = model:labelled("goal") and "goal" or model:labelled("target") and "target"
    if not (exported.label and model:labelled("init")) then
        table.insert(answer.notes,
            'To check a value, the model needs the labels "init" and "goal". '
            .. "--product adds them, also for one agent with --from and --to.")
        return
    elseif exported.reward and exported.reward.depends_on_outcome then
        table.insert(answer.notes, "PRISM cannot import rewards that depend on a choice's outcome. "
            .. "To check a value, add --product, also for one agent.")
        return
    end
    answer.check = (answer.format == "drn" and check.storm or check.prism)(exported)
    if not answer.check then
        table.insert(answer.notes, "PRISM checks labels only without fractions; add --decimals.")
    end
end

local function report(answer, plan)
    local lines = { "Wrote " .. summary.heading(answer.output, answer):sub(1, -2) }
    if answer.check then
        lines[2] = ("\nThis computes %s:\n  %s"):format(
            plan and chance.describe(plan, answer)
            or answer.kind == "model" and "one agent's least expected "
                .. (answer.reward and "reward " .. answer.reward or "steps")
            or answer.kind == "product" and "the coordinated optimum"
            or "the strategy's value, which mssp finds to be "
                .. (answer.exact or text.number(answer.value, 12)), answer.check)
    end
    return summary.finish(lines, answer.notes)
end

--- A chain's names are mssp's own, but for its reward's. PRISM imports its variable `clock` although
--- that is a keyword, and scripts rely on that name.
local function needs_identifiers(model, kind, reward)
    return kind ~= "chain" or model:rewards()[1] ~= nil and model:rewards()[1] ~= reward.name
end

local function export_model(args, format, kind)
    local model, answer, clock, plan = build_model(args, kind)
    local decimals = args.decimals or (kind ~= "model" and not args.exact)
    answer.output, answer.format, answer.kind = args.output, format, kind
    local reward = common.need(core.describe_written_reward(model, clock and tostring(clock),
        format == "drn", decimals, not clock, kind == "chain", format == "prism"))
    local identifiers = format == "prism" and needs_identifiers(model, kind, reward)
    if reward.depends_on_outcome and format == "drn" then
        error(("DRN cannot hold the reward %s, which depends on a choice's outcome. Write a .tra, "
            .. "or add --product or --chain"):format(answer.reward), 0)
    end
    common.need(model:save(answer.output, { format = format, decimals = decimals,
        rewards = not (clock or plan), chain = kind == "chain", identifiers = identifiers }))
    add_check(summary.add_model(answer, model), model, {
        path = format == "prism" and answer.output:sub(1, -5) or answer.output,
        is_chain = kind == "chain", steps = plan and plan.steps,
        expression = kind ~= "model"
            and (model:labelled("late") and "s1=-1 & elapsed=0" or "s1=-1") or nil,
        is_exact = not decimals
            and (kind ~= "model" or model:has_fractions() or reward.has_fractions),
        reward = not plan and reward or nil,
    })
    if not clock and #model:rewards() > 0 then
        table.insert(answer.notes, "The files count steps, and leave out the model's own rewards. "
            .. "To keep them all, name one with --reward.")
    end
    local renaming = common.need(model:describe_renaming(format, identifiers, not clock))
    answer.notes[#answer.notes + 1] = renaming ~= "" and renaming or nil
    return answer, function()
        return report(answer, plan)
    end
end

local function export_curves(args, format)
    local instance, strategy, answer = find_strategy(args)
    local given = flags.options(args)
    describe_joint(answer, instance)
    return require "mssp.cli.curves"(args, format, instance, strategy, answer,
        { time_limit = given.time_limit, memory_limit = given.memory_limit })
end

local function format_of(args)
    local extension = text.extension(args.output)
    if not (args.format or FORMATS[extension]) and extension:find("^%a+$") then
        common.usage_error(("mssp does not write .%s files; end --output with .tra, .drn, .csv or "
            .. ".dot, or give --format"):format(extension))
    end
    return args.format or FORMATS[extension] or "prism"
end

function export.run(args)
    local format = format_of(args)
    if args.curves and (format == "prism" or format == "drn") then
        return export_curves(args, format)
    elseif format == "prism" then
        args.output = args.output .. (text.extension(args.output) == "tra" and "" or ".tra")
        guard.family(args, args.output:sub(1, -5))
    end
    guard.file(args, args.output, args.strategy or args.start)
    local shows_strategy = format == "csv" or format == "dot"
    if args.product and args.strategy
        or shows_strategy and (args.product or args.chain or args.curves) then
        common.usage_error("--product, --chain and --curves write PRISM files or DRN, and "
            .. "--product takes no strategy")
    elseif shows_strategy then
        return export_strategy(args, format)
    end
    local kind = args.product and "product" or (args.chain or args.strategy) and "chain" or "model"
    if kind == "model" and subject.names_agents(args) then
        common.usage_error("a model has no agents; add --product or --chain")
    elseif kind == "model" and args.resolution then
        common.usage_error("a model is written with its true durations; --resolution needs "
            .. "--product or --chain")
    end
    return export_model(args, format, kind)
end

return export
