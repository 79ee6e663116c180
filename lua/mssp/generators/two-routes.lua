local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local two_routes = { summary = "Fig. 1: two agents do best on different routes." }

function two_routes.configure(parser)
    generator.add_model_flags(parser)
end

function two_routes.run(args)
    return generator.write_model(args, mssp.generate.two_routes)
end

return two_routes
