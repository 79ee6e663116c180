--- Each module under mssp.generators is a kind of model: a command whose `run` returns the model
--- and, if it likes, more fields for the answer.
local common = require "mssp.cli.common"
local mssp = require "mssp"
local summary = require "mssp.cli.summary"

---@type mssp.Command
local generate = { summary = "Write one of the paper's models as PRISM files." }

local generators

function generate.configure(parser, words)
    parser:command_target("generator")
    generators = common.add_commands(parser, "mssp.generators", words, function(subparser)
        subparser:option("--output", "Write STEM.tra, STEM.lab and STEM.sta."):argname("STEM")
            :count(1)
    end)
end

function generate.run(args)
    local model, extra = common.need(common.checked(generators[args.generator].run, args))
    local instance = common.need(mssp.instance(model))
    local stem = args.output:gsub("%.tra$", "")
    common.need(model:save(stem))
    local answer = summary.add_instance(extra or {}, instance)
    answer.output = stem .. ".tra"
    return answer, function()
        return "Wrote " .. summary.heading(answer.output, answer):sub(1, -2)
    end
end

return generate
