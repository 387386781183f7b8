import { once } from "node:events";
import { type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import * as openid from "openid-client";

export async function listen(server: Server): Promise<string> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${String((server.address() as AddressInfo).port)}`;
}

/** An application that signs in one visitor through OpenID Connect, and shows the claims of their ID token. */
export class RelyingParty {
  url = "";
  private configuration: openid.Configuration | undefined;
  private tokens: (openid.TokenEndpointResponse & openid.TokenEndpointResponseHelpers) | undefined;
  private readonly checks = {
    pkceCodeVerifier: openid.randomPKCECodeVerifier(),
    expectedState: openid.randomState(),
    expectedNonce: openid.randomNonce(),
  };

  private readonly server = createServer((request, response) => {
    // A posted response is read as if it had come in the query.
    text(request)
      .then((form) => this.answer(new URL((request.url ?? "/") + (form && `?${form}`), this.url)))
      .then(
        (answer) =>
          answer instanceof URL
            ? response.writeHead(303, { location: answer.href }).end()
            : response.writeHead(200, { "content-type": "text/plain; charset=utf-8" }).end(answer),
        (error: unknown) => response.writeHead(500).end(String(error)),
      );
  });

  async start(): Promise<void> {
    this.url = await listen(this.server);
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  async connect(issuer: string, id: string, secret: string): Promise<void> {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- The library deprecates this only to make plain HTTP stand out.
    const execute = [openid.allowInsecureRequests, openid.enableNonRepudiationChecks];
    this.configuration = await openid.discovery(new URL(issuer), id, {}, openid.ClientSecretBasic(secret), { execute });
  }

  private async answer(address: URL): Promise<URL | string> {
    const { configuration, checks } = this;
    if (!configuration) throw new Error("not connected");
    switch (address.pathname) {
      case "/sign-in":
        return openid.buildAuthorizationUrl(configuration, {
          redirect_uri: `${this.url}/callback`,
          scope: "openid profile email",
          code_challenge: await openid.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
          code_challenge_method: "S256",
          ...Object.fromEntries(address.searchParams),
          state: checks.expectedState,
          nonce: checks.expectedNonce,
        });
      case "/callback":
        this.tokens = await openid.authorizationCodeGrant(configuration, address, checks);
        return JSON.stringify(this.tokens.claims());
      case "/refresh":
        this.tokens = await openid.refreshTokenGrant(configuration, this.tokens?.refresh_token ?? "");
        return JSON.stringify(this.tokens.claims());
      case "/userinfo":
        return JSON.stringify(
          await openid.fetchUserInfo(configuration, this.tokens?.access_token ?? "", this.tokens?.claims()?.sub ?? ""),
        );
      case "/log-out":
        return openid.buildEndSessionUrl(configuration, {
          id_token_hint: this.tokens?.id_token ?? "",
          post_logout_redirect_uri: `${this.url}/goodbye`,
        });
      default:
        return "Goodbye";
    }
  }
}
