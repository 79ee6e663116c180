local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local memory = { summary = "Theorem 4: two agents that need N + 1 memory states." }

function memory.configure(parser)
    generator.add_number(parser, "--n", "N", "The memory states that are too few."):count(1)
    generator.add_model_flags(parser)
end

function memory.run(args)
    return generator.write_model(args, mssp.generate.memory, { n = args.n })
end

return memory
