import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";
import { listen } from "./relying-party";

interface Account {
  subject: string;
  email: string;
  email_verified: boolean;
}

/** A company's OpenID Connect provider. It signs every visitor in as `account`, without showing a form. */
export class Upstream {
  url = "";
  account: Account = { subject: "", email: "", email_verified: false };
  private readonly server = createServer();

  /** Starts the provider, and returns the environment variables that make Rolebook use it. */
  async start(rolebook: string): Promise<Record<string, string>> {
    this.url = await listen(this.server);
    const client = { client_id: "rolebook", client_secret: "a secret: with +/& in it" };
    const provider = new Provider(this.url, {
      clients: [{ ...client, redirect_uris: [`${rolebook}/sign-on/callback`] }],
      jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
      cookies: { keys: ["only for tests"] },
      claims: { email: ["email", "email_verified"], profile: ["name"] },
      features: { devInteractions: { enabled: false } },
      ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ ...this.account, sub }) }),
    });
    const answer = provider.callback();
    this.server.on("request", (request, response) => {
      if (!request.url?.startsWith("/interaction/")) return void answer(request, response);
      const accountId = this.account.subject;
      const grant = new provider.Grant({ accountId, clientId: client.client_id });
      grant.addOIDCScope("openid profile email");
      void grant
        .save()
        .then((grantId) =>
          provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId } }),
        );
    });
    return {
      ROLEBOOK_PROVIDER_ISSUER: this.url,
      ROLEBOOK_PROVIDER_NAME: "Central",
      ROLEBOOK_PROVIDER_CLIENT_ID: client.client_id,
      ROLEBOOK_PROVIDER_CLIENT_SECRET: client.client_secret,
    };
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }
}
