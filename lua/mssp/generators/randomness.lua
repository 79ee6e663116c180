local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local randomness = { summary = "Two agents whose best memoryless profile is randomised." }

function randomness.configure(parser)
    generator.add_model_flags(parser)
end

function randomness.run(args)
    return generator.write_model(args, mssp.generate.randomness)
end

return randomness
